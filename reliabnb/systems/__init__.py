"""Structure logic: blocks, fault trees, paths, networks and radial feeders."""
