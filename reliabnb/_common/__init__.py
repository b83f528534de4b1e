"""What every part of the package uses: checks, names, notes, progress and bundled files."""
