"""The table of the kinds of code, as a scenario file holds them."""

from collections.abc import Callable

from ..errors import InputError
from .code import Code
from .convolutional import Convolutional
from .curve_code import CurveCode
from .ensemble import Ensemble
from .matrix_code import MatrixCode
from .uncoded import Uncoded

# The key that marks each kind. A code with none of these is an ensemble.
KINDS: dict[str, Callable[[object], Code]] = {
    "packed": MatrixCode.parse,
    "curve": CurveCode.parse,
    "convolutional": Convolutional.parse,
}


def parse_code(data: object) -> Code:
    """Decoded JSON, told apart by its keys."""
    if data == "uncoded":
        return Uncoded()
    keys = data if isinstance(data, dict) else {}
    if "matrix" in keys or isinstance(keys.get("curve"), str):
        raise InputError(
            "matrix" if "matrix" in keys else "curve",
            "names a file, and only the command line and `load_scenario` open those; "
            "upload it on the Match page",
        )
    return next((parse for key, parse in KINDS.items() if key in keys), Ensemble.parse)(data)
