"""Compiled maths that both the evolutions and the simulator use."""
