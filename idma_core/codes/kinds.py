"""The three ways to give a code."""

from ..errors import InputError
from .curve_code import CurveCode
from .ensemble import Ensemble
from .matrix_code import MatrixCode

Code = Ensemble | MatrixCode | CurveCode


def parse_code(data: object) -> Code:
    """Decoded JSON, told apart by its keys."""
    keys = data if isinstance(data, dict) else {}
    if "matrix" in keys or isinstance(keys.get("curve"), str):
        raise InputError(
            "matrix" if "matrix" in keys else "curve",
            "names a file, and only the command line and `load_scenario` open those; "
            "upload it on the Match page",
        )
    return (MatrixCode if "packed" in keys else CurveCode if "curve" in keys else Ensemble).parse(
        data
    )
