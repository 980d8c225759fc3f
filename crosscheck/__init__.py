"""Random scenarios, held to a plain receiver, to orderings and to equalities.

See docs/crosscheck.md.
"""
