"""Reads any results that were saved: of a run, a sweep, a search or an analysis."""

from pathlib import Path

from .analysis import Verdict
from .errors import InputError
from .formats import parse_json
from .formats.text import read_file
from .simulation import Requirement, Results, parse_results
from .sweeps import SweepResults, parse_sweep

AnyResults = Results | SweepResults | Requirement | Verdict


def load_results(file: str | Path) -> AnyResults:
    """Read what `save` wrote, a page's download, or `--json` of simulate, sweep or required."""
    results = parse_any_results(read_file(file, "results"))
    if results is None:
        raise InputError(
            "results",
            "are not in this file, which must be from `save`, or from `idma simulate`, `sweep` or "
            "`required` with --json. `load_scenario` reads a scenario",
        )
    return results


def parse_any_results(content: bytes) -> AnyResults | None:
    """Return the results in the bytes of a JSON file, or `None` if it holds something else."""
    data = parse_json(content, "results")
    if "outcome" in data:
        return Requirement.parse(
            {key: data[key] for key in Requirement.model_fields if key in data}
        )
    if "tallies" in data:
        return parse_results(content)
    if "rows" in data:
        return parse_sweep(content)
    if "trajectory" in data:
        return Verdict.parse(data)
    return None
