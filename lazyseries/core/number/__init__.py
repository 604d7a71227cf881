"""What a number is."""
