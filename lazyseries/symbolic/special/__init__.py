"""The entries that few formulas need, which load on first use."""
