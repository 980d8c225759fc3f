"""Where the lessons get their slow results: from the server's queue, or computed on the spot.

An `Answer` holds a result or `None`, the reason why there is none, and whether more is pending. A
`Verdict` says whether very long codes decode, and from which SNR. A job's `kind` is its class.
"""

import json
from functools import lru_cache
from typing import Protocol, TypeVar

from idma_core import Scenario, Verdict
from idma_core.analysis import exit_verdict
from idma_core.jobs import Json, VerdictJob, run_here, verdict_request

from ..widgets.shared_results import Answer, Pending

Kind = TypeVar("Kind")

exit_estimate = lru_cache(maxsize=64)(exit_verdict)  # cached, for the lessons' sliders


class Ask(Protocol):
    """Gives the job of a kind, scenario and settings; with `partial`, an unfinished one too."""

    def __call__(
        self, kind: type[Kind], scenario: Scenario, settings: Json, partial: bool = False
    ) -> Answer[Kind]: ...

    def __hash__(self) -> int: ...  # so that what was made of its answers can be cached


class OnTheSpot:
    """An `Ask` that needs no server. It runs each job once, in this process."""

    def __init__(self) -> None:
        self._done: dict[tuple[type, Scenario, str], Answer] = {}

    def __call__(
        self, kind: type, scenario: Scenario, settings: Json, partial: bool = False
    ) -> Answer:
        key = (kind, scenario, json.dumps(settings, sort_keys=True))
        if key not in self._done:
            work = kind(scenario, settings)
            run_here(work)
            self._done[key] = Answer(work)
        return self._done[key]


def finished(answer: Answer[Kind]) -> Kind:
    """The answer's final result. Raises `Pending`, with the reason, while there is none."""
    if answer.result is None or answer.pending:
        raise Pending(answer.reason or "Computing.")
    return answer.result


def de_verdict(ask: Ask, scenario: Scenario) -> Answer[Verdict]:
    """The verdict of density evolution, with Gaussian interference."""
    request = verdict_request(scenario)
    work, reason, pending = ask(VerdictJob, request.scenario, request.settings)
    return Answer(work.result if work else None, reason, pending)


def true_de_verdict(ask: Ask, scenario: Scenario) -> Answer[Verdict]:
    """The verdict of density evolution, with the true interference.

    Its search starts from the threshold for Gaussian interference, which halves its time.
    """
    gaussian = de_verdict(ask, scenario)
    if gaussian.result is None:
        return gaussian
    request = verdict_request(scenario, interference="true")
    guess = {"guess_db": gaussian.result.threshold_db}
    work, reason, pending = ask(VerdictJob, request.scenario, request.settings | guess)
    return Answer(work.result if work else None, reason, pending)
