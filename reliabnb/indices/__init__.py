"""Indices of past performance, from outage counts and hours."""
