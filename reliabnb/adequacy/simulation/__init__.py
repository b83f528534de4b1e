"""Monte Carlo: years simulated in sequence, or sampled hour by hour."""
