"""The command line."""

from lazyseries.cli.program import main

__all__ = ["main"]
