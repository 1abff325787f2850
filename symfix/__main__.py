"""`python -m symfix`."""

import sys

from symfix.cli import main

if __name__ == "__main__":
    sys.exit(main())
