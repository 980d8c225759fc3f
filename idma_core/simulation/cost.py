"""What a simulation will need, in memory and time, worked out without running it."""

from ..codes.graph_degrees import node_counts
from ..errors import InputError
from ..scenario import Scenario
from .settings import SimulationSettings

MAX_BYTES = 2e9
# Rough costs, from benchmarks/decoder.py on one core of an AMD EPYC (Zen 3).
_SECONDS_PER_EDGE = 2e-9
_SECONDS_PER_BIT = 1.5e-8
_FEWEST_ITERATIONS = 10


def check_simulation(scenario: Scenario, settings: SimulationSettings) -> None:
    """Raise `InputError` if a user has no code, or the length is too short or too long."""
    codes = scenario.ensembles()
    for code in dict.fromkeys(codes):
        try:
            node_counts(code, settings.length)
        except InputError as error:
            message = f"for user {codes.index(code) + 1}'s code, {error.message}"
            raise InputError(error.field, message) from None
    needed = _bytes(scenario, settings.length)
    if needed > MAX_BYTES:
        fitting = int(settings.length * MAX_BYTES / needed)
        raise InputError(
            "length",
            f"{settings.length:,} needs about {needed / 1e9:.1f} GB for these codes and layers, "
            f"and the limit is {MAX_BYTES / 1e9:g} GB; use at most "
            f"{int(str(fitting)[:2].ljust(len(str(fitting)), '0')):,}, or fewer layers",
        )


def frame_seconds(scenario: Scenario, settings: SimulationSettings) -> float:
    """Roughly the CPU time of a frame that takes every iteration allowed."""
    return _frame_seconds(scenario, settings.length, settings.iterations)


def estimate_seconds(scenario: Scenario, settings: SimulationSettings) -> tuple[float, float]:
    """A low and a high estimate of the CPU time, without compiling and graph building."""
    quick = _frame_seconds(scenario, settings.length, min(settings.iterations, _FEWEST_ITERATIONS))
    failures = min(settings.frame_errors or settings.frames, settings.frames)
    points = len(settings.snr_db)
    return points * failures * quick, points * settings.frames * frame_seconds(scenario, settings)


def _frame_seconds(scenario: Scenario, length: int, iterations: int) -> float:
    layers = [user.layers for user in scenario.users]
    edges = sum(map(float.__mul__, _edges(scenario, length), layers))
    return edges * (iterations + 1) * _SECONDS_PER_EDGE + sum(layers) * length * _SECONDS_PER_BIT


def _edges(scenario: Scenario, length: int) -> list[float]:
    """In one layer of each user."""
    codes = scenario.ensembles()
    return [length * float(code.node_fractions @ code.variable_degrees) for code in codes]


def _bytes(scenario: Scenario, length: int) -> float:
    """Each layer's messages and indices, each code's graph, and the work of arranging one."""
    layers, edges = sum(user.layers for user in scenario.users), max(_edges(scenario, length))
    codes = len(set(scenario.ensembles()))
    return layers * (8 * edges + 22 * length) + codes * 20 * edges + 40 * edges
