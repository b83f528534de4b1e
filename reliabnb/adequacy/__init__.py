"""Whether there is enough generation, and enough network, to meet the load."""
