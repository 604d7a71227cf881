"""The table of named functions and constants.

A number's `**` needs exp and log, while the rules for exp and log are written with numbers. The
table breaks that circle: definitions enter themselves here, and are looked up on use.
"""

from typing import Any

FUNCTIONS: dict[str, Any] = {}  # what a formula may call
CONSTANTS: dict[str, Any] = {}  # what a formula may name
