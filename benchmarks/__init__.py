"""Speed as ratios to peers, measured side by side. Run `make bench`."""
