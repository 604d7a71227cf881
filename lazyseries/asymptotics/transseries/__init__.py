"""Transseries, after van der Hoeven, "Meta-expansion of transseries"."""
