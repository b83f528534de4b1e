"""The solver: a system's logic as decision diagrams, and what is read off them."""
