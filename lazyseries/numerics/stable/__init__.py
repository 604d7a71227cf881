"""Functions of floats that are accurate everywhere. All but `stable` itself needs NumPy."""
