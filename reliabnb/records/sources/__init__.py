"""Step 1: a file, a workbook, JSON or a DataFrame, as a grid of cells."""
