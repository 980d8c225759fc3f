"""How messages evolve at infinite length: the EXIT recursion and density evolution."""
