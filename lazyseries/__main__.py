"""The command line, as `python -m lazyseries`."""

import sys

from lazyseries.cli.program import main

sys.exit(main())
