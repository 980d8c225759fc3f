"""The kinds of multiple-access channel, as the theory sees them."""
