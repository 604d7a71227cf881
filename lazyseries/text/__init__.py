"""Formulas as text: reading what people type, and writing what they can read back."""
