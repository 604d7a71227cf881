"""The ground: what a number is, and the budgets, locks and lazy values that every layer shares."""
