"""Running a user's function: what goes in, what comes out, and the two sides of a point."""
