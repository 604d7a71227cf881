"""Series in several variables."""
