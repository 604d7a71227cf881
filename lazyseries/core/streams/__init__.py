"""Lazy streams."""
