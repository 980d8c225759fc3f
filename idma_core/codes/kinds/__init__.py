"""The kinds of code, one in each file, and the `table` that a scenario file is read by."""
