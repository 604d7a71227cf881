"""Finite results: terms in a general asymptotic scale, and an infectious remainder."""
