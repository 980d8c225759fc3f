"""Chooses the job for a code design: one for very long frames, or one for a given length.

The scenario's decoding path gives each user a rate. The method "paper" is Algorithm 1, which
matches codes to that path. "refine" seeks the lowest SNR for the path's rates, and "keep_rates" for
those of the present codes. "fit" seeks the highest rates that decode at the scenario's SNR.
"""

from typing import Literal

from ...analysis.wording import NO_THRESHOLD
from ...code_design import DesignOptions
from ...errors import InputError
from ...scenario import Scenario
from ...simulation.search.target import Target
from ..work import Json
from .design import DesignJob
from .length_design import LengthDesignJob

Method = Literal["keep_rates", "fit", "refine", "paper"]
Design = DesignJob | LengthDesignJob


def method_of(fit: bool, refine: bool, keep_rates: bool) -> Method:
    """The method that one of these flags asks for. With none, it is the paper's."""
    flags: dict[Method, bool] = {"fit": fit, "refine": refine, "keep_rates": keep_rates}
    given = [method for method, is_set in flags.items() if is_set]
    if len(given) > 1:
        raise InputError(given[0], f"and {given[1]} aim at different rates; give one of the two")
    return given[0] if given else "paper"


def design_request(
    scenario: Scenario,
    method: Method,
    options: DesignOptions,
    length: int | None = None,
    target: Target | None = None,
    seconds: float | None = None,
) -> tuple[str, Scenario, Json]:
    """A job's kind, scenario and settings.

    Without a `length`, all methods but "paper" take the scenario's. Failing that, "fit" and
    "keep_rates" take the one that the present codes fix. `seconds` is the CPU time for simulations.
    """
    if method == "paper" and (length or target):
        field = "length" if length or not target else target.kind
        raise InputError(field, "Algorithm 1 is for very long codes; add --fit or --refine")
    if method == "paper" and options.powers == "auto":
        raise InputError("powers", "are not chosen by Algorithm 1; add --fit or --refine")
    if method != "paper":
        length = length or scenario.length
    if method in ("fit", "keep_rates"):
        length = length or scenario.fixed_length()
    settings: Json = {"options": options.model_dump(mode="json"), "fit": method == "fit"}
    if method == "keep_rates":
        if not all(user.code for user in scenario.users):
            raise InputError("users", "have no codes yet, so there are no rates to keep")
        settings["keep_rates"] = True
    if length is None and scenario.fades_slowly:
        raise InputError("fading", f"{NO_THRESHOLD}. So design for a length and an error rate")
    if length is None and target is None:
        return "design", scenario, settings | {"refine": method == "refine"}
    settings["target"] = (target or Target()).model_dump()
    if seconds is not None:
        settings["seconds"] = seconds
    return "length design", scenario.replace(length=length), settings
