"""LDPC ensembles, their analysis, and the graphs drawn from them."""
