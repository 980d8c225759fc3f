"""Design options as they are typed, on the page and on the command line."""

from collections.abc import Callable, Mapping

from ..errors import InputError
from ..formats.typed.distribution_text import parse_distribution
from ..numbers import parse_count, parse_number, parse_numbers
from .options import DesignOptions

_READERS: dict[str, Callable[[str], object]] = {
    "degrees": parse_numbers,
    "max_degree": parse_count,
    "margin_db": parse_number,
    "check": lambda text: parse_distribution(text).fractions,
    "repeat": str.lower,
    "powers": str.lower,
}


def parse_options(texts: Mapping[str, str | None]) -> DesignOptions:
    """The options that these texts spell. An empty text leaves its option at the default."""
    values = {}
    for key, read in _READERS.items():
        try:
            if text := (texts.get(key) or "").strip():
                values[key] = read(text)
        except InputError as error:
            raise InputError(key, error.message) from None
    return DesignOptions.parse(values)
