"""The shared results that both the Match page and a sweep ask for."""

from ..scenario import Scenario
from ..simulation import Target
from .work import Request

_MEASURING_SECONDS = 60.0  # the budget of a search for the SNR that the codes need


def without_snr_and_path(scenario: Scenario) -> Scenario:
    """The scenario for a job that depends on neither, so that all SNRs and paths share that job."""
    return scenario.replace(snr_db=0.0, path=None)


def requirement_request(scenario: Scenario, target: Target) -> Request:
    settings = {"target": target.model_dump(), "seconds": _MEASURING_SECONDS}
    return Request("required", without_snr_and_path(scenario).replace(name=""), settings)


def verdict_request(scenario: Scenario, interference: str = "gaussian") -> Request:
    return Request("verdict", scenario.replace(name=""), {"interference": interference})
