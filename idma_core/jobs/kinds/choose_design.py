"""From what was asked for to the job that designs it."""

from typing import Literal

from ...analysis.wording import NO_THRESHOLD
from ...code_design import DesignOptions
from ...errors import InputError
from ...scenario import Scenario
from ...simulation.search.target import Target
from ..work import Json
from .design import DesignJob
from .length_design import LengthDesignJob

Method = Literal["fit", "refine", "paper"]
Design = DesignJob | LengthDesignJob


def design_request(
    scenario: Scenario,
    method: Method,
    options: DesignOptions,
    length: int | None = None,
    target: Target | None = None,
    seconds: float | None = None,
) -> tuple[str, Scenario, Json]:
    """A job's kind, scenario and settings. A fit also takes the length of the present codes."""
    if method == "paper" and (length or target):
        raise InputError("length", "Algorithm 1 is for very long codes; add --fit or --refine")
    if method == "paper" and options.powers == "auto":
        raise InputError("powers", "are not chosen by Algorithm 1; add --fit or --refine")
    if method != "paper":
        length = length or scenario.length
    if method == "fit":
        length = length or scenario.fixed_length()
    settings: Json = {"options": options.model_dump(mode="json"), "fit": method == "fit"}
    if length is None and scenario.fades_slowly:
        raise InputError("fading", f"{NO_THRESHOLD}. So design for a length and an error rate")
    if length is None and target is None:
        return "design", scenario, settings | {"refine": method == "refine"}
    settings["target"] = (target or Target()).model_dump()
    if seconds is not None:
        settings["seconds"] = seconds
    return "length design", scenario.replace(length=length), settings
