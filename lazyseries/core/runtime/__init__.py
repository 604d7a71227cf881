"""Budgets, locks and work lists."""
