"""Systematic encoders, which work on 32 frames at once."""
