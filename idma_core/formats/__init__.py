"""Readers and writers of the files and texts that people bring and take away."""
