"""Generating functions as the OEIS writes them."""
