"""A seeded slice of the cross-check, and proof that it finds faults that we once had."""

from dataclasses import replace

import numpy as np
import pytest

from crosscheck.checks import CHECKS, against_plain
from crosscheck.generator import draw_case
from crosscheck.running import problem_of, trial
from crosscheck.shrinking import shrink
from idma_core import simulate

LONG = ("design", "everywhere", "required", "long-frames", "sweeps", "advice")
SLICE = [
    pytest.param(name, seed, marks=[pytest.mark.long] if name in LONG else [])
    for name, check in CHECKS.items()
    for seed in range(int(check.weight) or 1)
]


@pytest.mark.parametrize(("check", "seed"), SLICE)
def test_a_random_case(check, seed):
    case, problem = trial(check, seed)
    assert not problem, case.as_text()


def small_case(**system):
    case = draw_case(np.random.default_rng(0))
    users = [{"power": 1, "code": "(3,6)", "repeat": 2}] * 3
    run = case.run | {"length": 240, "iterations": 3, "receiver": "iterative"}
    return replace(case, system={"snr_db": 0, "users": users} | system, run=run, above_limit_db=3)


@pytest.mark.parametrize(
    "fault",
    [
        lambda scenario, snr_db, run: (scenario, snr_db + 0.5, run),
        lambda scenario, snr_db, run: (scenario.replace(modulation="qpsk"), snr_db, run),
        lambda scenario, snr_db, run: (scenario, snr_db, run | {"iterations": 2}),
    ],
    ids=["half a dB", "BPSK as QPSK", "an iteration short"],
)
def test_the_plain_link_finds_a_fault(fault, monkeypatch):
    def faulty(scenario, snr_db, **run):
        scenario, snr_db, run = fault(scenario, snr_db, run)
        return simulate(scenario, snr_db, **run)

    monkeypatch.setattr(against_plain, "simulate", faulty)
    case = small_case(modulation="bpsk", fading={"model": "rayleigh"})
    assert "by the plain link" in problem_of("plain-link", case)


def test_a_failing_case_loses_all_that_the_fault_does_not_need():
    case = small_case(modulation="bpsk", name="x", fading={"model": "rice", "coherence": 9})
    small = shrink(case, lambda own: "fading" in own.system and len(own.system["users"]) > 1, 60)
    user = {"power": 1, "code": "uncoded", "repeat": 1}
    assert small.system == {"snr_db": 0, "users": [user] * 2, "fading": {"model": "rice"}}
