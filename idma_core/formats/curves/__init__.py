"""Tables of error rates, and measured decoder curves."""
