"""Codes and gains as people type them, and as LaTeX."""
