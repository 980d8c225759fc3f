"""The jobs that are asked for in more than one place, so that all ask alike.

A request is a job's kind, scenario and settings, and equal requests share their result. A
requirement is the simulated SNR at which the codes meet a target error rate. A verdict says by
density evolution whether very long codes decode, and from which SNR on.
"""

from ...planning.advice import DESIGN_OPTIONS, Step
from ...scenario import Scenario
from ...simulation import Target
from ..work import Request
from .choose_design import design_request

_MEASURING_SECONDS = 60.0  # the budget of a search for the SNR that the codes need


def without_snr_and_path(scenario: Scenario) -> Scenario:
    """The scenario for a job that depends on neither, so that all SNRs and paths share that job."""
    return scenario.replace(snr_db=0.0, path=None)


def requirement_request(scenario: Scenario, target: Target) -> Request:
    settings = {"target": target.model_dump(), "seconds": _MEASURING_SECONDS}
    return Request("required", without_snr_and_path(scenario).replace(name=""), settings)


def verdict_request(scenario: Scenario, interference: str = "gaussian") -> Request:
    return Request("verdict", scenario.replace(name=""), {"interference": interference})


def step_request(scenario: Scenario, step: Step, target: Target) -> Request:
    """The job that follows a piece of advice: new codes at the same rates, or else new powers.

    The `target` applies only if the scenario has a frame length.
    """
    length = scenario.frame_length()
    own_target = target if length else None
    if step == "design":
        return Request(*design_request(scenario, "keep_rates", DESIGN_OPTIONS, length, own_target))
    return Request(
        "allocate", scenario, {"target": own_target.model_dump() if own_target else None}
    )
