"""Finding, running, sweeping and handing out the notebooks, and their exercises."""
