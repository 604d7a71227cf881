"""The rings of coefficients. `ring.Ring` is the interface, and each other module is one ring."""
