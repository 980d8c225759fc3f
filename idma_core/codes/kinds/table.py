"""The table of the kinds of code, as a scenario file holds them."""

from collections.abc import Callable
from typing import Any

from ...errors import InputError, quote
from ..code import Code
from .convolutional import Convolutional
from .curve_code import CurveCode
from .ensemble import Ensemble
from .matrix_code import MatrixCode
from .nr import NrCode
from .protograph import Protograph
from .uncoded import Uncoded
from .wifi import WifiCode

STANDARDS: dict[str, type[Code]] = {"5g-nr": NrCode, "wifi": WifiCode}


def _parse_standard(data: Any) -> Code:
    if (kind := STANDARDS.get(str(data["standard"]))) is None:
        known = " or ".join(map(repr, STANDARDS))
        raise InputError("standard", f"must be {known}, not {quote(data['standard'])}")
    return kind.parse(data)


# The key that marks each kind. A code with none of these is an ensemble.
KINDS: dict[str, Callable[[object], Code]] = {
    "packed": MatrixCode.parse,
    "curve": CurveCode.parse,
    "convolutional": Convolutional.parse,
    "protograph": Protograph.parse,
    "standard": _parse_standard,
}


def parse_code(data: object) -> Code:
    """The code that decoded JSON describes. Its keys tell the kind."""
    if data == "uncoded":
        return Uncoded()
    keys = data if isinstance(data, dict) else {}
    if "matrix" in keys or isinstance(keys.get("curve"), str):
        raise InputError(
            "matrix" if "matrix" in keys else "curve",
            "names a file, and only the command line and `load_scenario` open those; "
            "upload it on the Match page",
        )
    for key, parse in KINDS.items():
        if key in keys:
            return parse(data)
    return Ensemble.parse(data)
