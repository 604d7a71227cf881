"""Accuracy in floats."""
