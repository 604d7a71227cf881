"""The function table, with each function's rules stated once, and the dispatcher that reads it."""
