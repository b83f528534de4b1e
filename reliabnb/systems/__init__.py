"""Structure logic: blocks, fault trees, paths and networks."""
