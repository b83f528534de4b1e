"""Finding, running, sweeping and serving notebooks, and their reports."""
