"""Series that are defined by equations."""
