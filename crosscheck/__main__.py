"""`python -m crosscheck`: run trials for some minutes. The exit status is 1 if any fails."""

import argparse
import json
import secrets
import sys
import time
from collections import Counter

import numpy as np

from idma_core import InputError
from idma_core.simulation import SimulationSettings, check_simulation

from .case import Case, NotApplicable
from .checks import CHECKS
from .running import problem_of, trial
from .shrinking import shrink

_SHRINKING_SECONDS = 30
_REPORT_SECONDS = 300


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--minutes", type=float, default=10)
    parser.add_argument("--seed", type=int, default=secrets.randbelow(10**9), help="of the first")
    parser.add_argument("--check", action="append", choices=CHECKS, help="only these")
    parser.add_argument("--case", help="run the checks on this case, as a failure prints it")
    options = parser.parse_args()
    names = options.check or list(CHECKS)
    if options.case:
        return _repeat(names, Case(**json.loads(options.case)))
    print(f"Seeds from {options.seed}, for {options.minutes:g} minutes.", flush=True)
    return _run(names, options.seed, time.monotonic() + 60 * options.minutes)


def _run(names: list[str], seed: int, deadline: float) -> int:
    weights = np.array([CHECKS[name].weight for name in names])
    trials, failures, report_at = Counter[str](), 0, time.monotonic() + _REPORT_SECONDS
    while time.monotonic() < deadline:
        name = str(np.random.default_rng(seed).choice(names, p=weights / weights.sum()))
        case, problem = trial(name, seed)
        trials[name] += 1
        if problem:
            failures += 1
            _report(name, seed, case, problem)
        if time.monotonic() > report_at:
            print(f"{trials.total()} trials so far, {failures} failed.", flush=True)
            report_at += _REPORT_SECONDS
        seed += 1
    print(", ".join(f"{name} {count}" for name, count in trials.most_common()))
    print(f"{trials.total() - failures} passed, {failures} failed")
    return 1 if failures else 0


def _report(name: str, seed: int, case: Case, problem: str) -> None:
    problems = {case.as_text(): problem}

    def fails(simpler: Case) -> bool:
        try:
            check_simulation(simpler.scenario, SimulationSettings(snr_db=(0.0,), **simpler.run))
            problems[simpler.as_text()] = problem_of(name, simpler)
        except (InputError, NotApplicable):
            return False
        return bool(problems[simpler.as_text()])

    small = shrink(case, fails, _SHRINKING_SECONDS).as_text()
    print(f"\nFAILED {name}, seed {seed}: {problems[small]}")
    print(f"python -m crosscheck --check {name} --case '{small}'\n", flush=True)


def _repeat(names: list[str], case: Case) -> int:
    failures = 0
    for name in names:
        try:
            problem = problem_of(name, case)
        except NotApplicable:
            continue
        print(f"{name}: {problem or 'passed'}")
        failures += 1 if problem else 0
    return 1 if failures else 0


if __name__ == "__main__":
    sys.exit(main())
