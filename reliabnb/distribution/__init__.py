"""Radial feeders: faults, protection, switching and ties."""
