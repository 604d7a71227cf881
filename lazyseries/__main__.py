import sys

from lazyseries.cli.program import main

sys.exit(main())
