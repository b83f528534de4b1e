"""How things are shown: results, tables, sentences and working."""
