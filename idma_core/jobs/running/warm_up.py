"""Compiles the numba kernels, or loads them from the cache, by running a tiny case of each."""

from collections.abc import Callable
from functools import partial

import numpy as np

from ...analysis import first_iterations
from ...code_design import DesignOptions
from ...code_design.for_length.candidates import Recipe, build_candidate
from ...codes.graphs.girth import girth
from ...codes.kinds.convolutional import Convolutional
from ...codes.kinds.nr import NrCode
from ...codes.kinds.protograph import Protograph
from ...evolution.curves import code_curve
from ...planning.power_search import search_powers
from ...presets import load_preset
from ...scenario import Scenario
from ...simulation import (
    SimulationSettings,
    check_simulation,
    run_frames,
    simulated_matrix,
    trial_settings,
)

_PAIR = load_preset("two-users")
_TRELLIS = Convolutional(convolutional=("7", "5"))  # whose transfer curve is found quickly


def _run_one_frame(scenario: Scenario, settings: SimulationSettings) -> None:
    run_frames(scenario, settings, point=0, first=0, count=1)


def _frame(preset: str) -> None:
    settings = SimulationSettings(snr_db=(0.0,), length=1000, frames=1, iterations=1)
    _run_one_frame(load_preset(preset), settings)


def _long_frame() -> None:
    """A long graph has 16-bit messages. This one is a standard's, so no time goes on drawing it."""
    scenario = _PAIR.with_codes([NrCode(k=8448, n=25344)] * 2)
    _run_one_frame(scenario, SimulationSettings(snr_db=(0.0,), frames=1, iterations=1))


def _verdict(preset: str, interference: str = "gaussian") -> None:
    """One iteration each of the EXIT recursion and of density evolution."""
    first_iterations(load_preset(preset), interference)


def _lifting() -> None:
    scenario = _PAIR.with_codes([Protograph(protograph=((3, 3),))] * 2)
    girth(simulated_matrix(scenario, user=0, length=24, seed=1).graph)


def _short_design() -> None:
    recipe = Recipe(family="protograph", effort=0.01)
    rates = np.array([0.3, 0.3])
    build_candidate(_PAIR.replace(length=256), rates, recipe, DesignOptions())


def _faded(antennas: int) -> None:
    scenario = _PAIR.replace(fading={"model": "rayleigh", "receive_antennas": antennas})
    first_iterations(scenario)
    _run_one_frame(scenario, SimulationSettings(snr_db=(0.0,), length=1000, iterations=1))


def _real_receiver(preset: str, **choices: str) -> None:
    scenario = load_preset(preset)
    settings = trial_settings(scenario, iterations=1, **choices)
    _run_one_frame(scenario, check_simulation(scenario, settings))


def warm_up(worker: int) -> None:
    """Compile what nearly every job needs. Odd workers go in the other order, to share the work."""
    calls: list[Callable[[str], None]] = [_verdict, _frame]
    if worker % 2 == 1:
        calls.reverse()
    for call in calls:
        call("two-users")


# All other kernels, the most used first.
LATER_KERNELS = (
    partial(_verdict, "5g"),
    partial(code_curve, _TRELLIS),
    partial(_frame, "classic-convolutional"),
    partial(search_powers, _PAIR.with_codes([_TRELLIS] * 2), ber=1e-4, moves=2),
    partial(_faded, antennas=1),
    _lifting,
    _short_design,
    _long_frame,
    partial(_verdict, "mimo"),
    partial(_frame, "mimo"),
    partial(_faded, antennas=2),
    partial(_real_receiver, "tdl-pilots", decoder="min-sum"),
    partial(_real_receiver, "map-detector"),
    partial(_verdict, "gaussian-test", interference="true"),
)
