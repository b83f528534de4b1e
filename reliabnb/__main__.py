"""`python -m reliabnb`, for when the `reliabnb` command is not on the PATH."""

import sys

from reliabnb.cli import main

if __name__ == "__main__":
    sys.exit(main())
