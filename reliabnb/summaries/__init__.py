"""The first page of a study: headline figures, findings, and whether the data can be trusted."""
