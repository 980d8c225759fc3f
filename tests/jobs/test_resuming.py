"""The queue opens every job from its checkpoint, so that must be the same job as a new one."""

import json

import pytest

from idma_core import Scenario, User
from idma_core.jobs import KINDS, run_here

# The length and the receiver stand in the scenario alone, and not in the jobs' settings.
SYSTEM = Scenario(
    snr_db=8,
    length=256,
    fading={"model": "rayleigh", "coherence": "frame"},
    pilots=4,
    receiver={"kind": "map", "iterations": 3},
    users=[User(power=1, code="conv(7,5)")] * 2,
)
SETTINGS = {
    "simulate": {"snr_db": [8], "frames": 30},
    "required": {"target": {"kind": "fer", "rate": 0.4}, "within_db": 1},
    "sweep": {"vary": [{"key": "snr_db", "values": [8]}], "find": "ber", "frames": 30},
}


def without_times(state):
    if isinstance(state, dict):
        kept = [key for key in state if "seconds" not in key and key != "chunk"]
        return {key: without_times(state[key]) for key in kept}
    return [without_times(part) for part in state] if isinstance(state, list) else state


@pytest.mark.parametrize("kind", SETTINGS)
def test_a_job_opened_from_its_first_checkpoint_finds_what_a_new_one_does(kind):
    new = KINDS[kind](SYSTEM, SETTINGS[kind])
    opened = KINDS[kind](SYSTEM, SETTINGS[kind], json.loads(json.dumps(new.checkpoint())))
    run_here(new)
    run_here(opened)
    assert without_times(opened.checkpoint()) == without_times(new.checkpoint())
