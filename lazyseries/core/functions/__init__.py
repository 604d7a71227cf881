"""How a function acts near a point."""
