"""The kinds of job, and the `table` of their stored names."""
