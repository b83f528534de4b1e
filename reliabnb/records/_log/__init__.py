"""What the columns and rows of an outage log mean."""
