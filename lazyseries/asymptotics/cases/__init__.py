"""Results that depend on parameters."""
