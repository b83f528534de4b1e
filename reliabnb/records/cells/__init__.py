"""Step 2: a grid of cells, as columns of names, numbers and moments, with notes."""
