"""Paths, rates, codes and simulations for interleave-division multiple access.

The names in `__all__` are the public interface (docs/python.md). Submodules are private.
"""

import importlib as _importlib
import typing as _typing

from .codes.kinds.convolutional import Convolutional
from .codes.kinds.curve_code import CurveCode
from .codes.kinds.ensemble import Ensemble
from .codes.kinds.matrix_code import MatrixCode
from .codes.kinds.nr import NrCode
from .codes.kinds.protograph import Protograph
from .codes.kinds.uncoded import Uncoded
from .codes.kinds.wifi import WifiCode
from .codes.realised import RealisedCode
from .errors import InputError, KernelError
from .formats.code_file import load_code
from .presets import load_preset
from .receiver_settings import ReceiverSettings
from .scenario import Scenario
from .scenario_file import load_scenario
from .theory.channels.fading import Fading
from .user import User
from .version import VERSION as __version__

if _typing.TYPE_CHECKING:
    from .api import (
        Requirement,
        Results,
        SweepResults,
        Verdict,
        allocate,
        course,
        design,
        load,
        load_results,
        plot,
        realise,
        required,
        simulate,
        sweep,
        threshold,
    )
    from .self_checks import selftest

__all__ = [
    "Convolutional",
    "CurveCode",
    "Ensemble",
    "Fading",
    "InputError",
    "KernelError",
    "MatrixCode",
    "NrCode",
    "Protograph",
    "RealisedCode",
    "ReceiverSettings",
    "Requirement",
    "Results",
    "Scenario",
    "SweepResults",
    "Uncoded",
    "User",
    "Verdict",
    "WifiCode",
    "__version__",
    "allocate",
    "course",
    "design",
    "load",
    "load_code",
    "load_preset",
    "load_results",
    "load_scenario",
    "plot",
    "realise",
    "required",
    "selftest",
    "simulate",
    "sweep",
    "threshold",
]


def __getattr__(name: str) -> object:
    if name not in __all__:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    module = ".self_checks" if name == "selftest" else ".api"
    return getattr(_importlib.import_module(module, __name__), name)


def __dir__() -> list[str]:
    return list(__all__)
