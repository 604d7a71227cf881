"""Formulas: reading what people type into a tree, and running a tree on any kind of number."""
