"""Information theory of the multiple-access channel: no codes, no randomness."""
