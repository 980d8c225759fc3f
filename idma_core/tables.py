"""Tables that are keyed by class, through which new kinds of code and channel plug in."""

from collections.abc import Mapping
from typing import TypeVar

Entry = TypeVar("Entry")


def entry_for(table: Mapping[type, Entry], value: object) -> Entry:
    """The entry of the value's own class, or else that of its nearest base class in the table.

    >>> entry_for({object: "anything", int: "a number"}, True)
    'a number'
    """
    for kind in type(value).__mro__:
        if kind in table:
            return table[kind]
    raise TypeError(f"{type(value).__name__} has no entry in this table, nor has any of its bases")
