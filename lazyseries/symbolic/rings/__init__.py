"""Constants as coefficients of series."""
