"""The steps in reading the Open-PSA format: document, then names, then events, then gates."""
