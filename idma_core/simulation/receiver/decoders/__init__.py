"""Soft decoders, and the `table` of which one serves a realised code."""
