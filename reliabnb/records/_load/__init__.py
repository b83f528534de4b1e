"""What the columns and rows of a load series mean."""
