"""``python -m tscourse`` is the ``tscourse`` command."""

import sys

from tscourse.cli import main

if __name__ == "__main__":
    sys.exit(main())
