"""Whatever the user has, as tidy tables and logs. There are three steps, and none goes back.

1. `sources` turns a file, a workbook, JSON or a DataFrame into a grid of cells.
2. `cells` finds the headings, and turns columns into names, numbers and moments.
3. The modules here know what each kind of table means.
"""
