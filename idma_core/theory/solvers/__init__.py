"""Solvers that find a path for given rates, and the `table` of which serves a channel."""
