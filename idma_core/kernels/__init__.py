"""Maths compiled by numba, which the analyses, the graph searches and the simulator share."""
