"""What a simulation will need, in memory and time, worked out without running it."""

import numpy as np

from ..codes.ensemble import Ensemble
from ..codes.graph_degrees import node_counts
from ..codes.matrix_code import MatrixCode
from ..errors import InputError
from ..scenario import Scenario
from ..theory.multi_antenna import MultiAntenna
from .forecast import forecast_iterations
from .settings import STALL_ITERATIONS, SimulationSettings

MAX_BYTES = 2e9
# Rough costs, from benchmarks/decoder.py on one core of an AMD EPYC (Zen 3).
_SECONDS_PER_EDGE = 1.05e-9
_SECONDS_PER_BIT = 1.5e-8
_SECONDS_PER_PRODUCT = 2.5e-10  # of the LMMSE filter
_ESE_FACTOR = 1.4
_SLOWDOWN_BY_EDGES = {5e4: 1.0, 1e6: 1.9, 1e7: 3.5}  # as the messages outgrow the caches
_FASTER_MACHINE, _SLOWER_MACHINE = 0.7, 1.5


def matrix_length(scenario: Scenario) -> int | None:
    """The length that the users' matrices fix, if any user has one."""
    codes = enumerate(user.code for user in scenario.users)
    lengths = [(k, code.length) for k, code in codes if isinstance(code, MatrixCode)]
    for k, length in lengths:
        if length != lengths[0][1]:
            raise InputError(
                f"users[{k}].code",
                f"sends {length:,} bits, but user {lengths[0][0] + 1}'s sends {lengths[0][1]:,}; "
                "users share each frame, so give them codes of one length",
            )
    return lengths[0][1] if lengths else None


def check_simulation(scenario: Scenario, settings: SimulationSettings) -> SimulationSettings:
    """The settings to run, with a matrix's length filled in.

    Raises `InputError` if a user has no code, or the length does not suit one.
    """
    codes, fixed = scenario.decodable_codes(), matrix_length(scenario)
    if fixed and fixed != settings.length:
        if "length" in settings.model_fields_set:
            raise InputError("length", f"must be the matrix's, {fixed:,}, not {settings.length:,}")
        settings = settings.replace(length=fixed)
    for code in dict.fromkeys(codes):
        try:
            if isinstance(code, Ensemble):
                node_counts(code, settings.length)
        except InputError as error:
            message = f"for user {codes.index(code) + 1}'s code, {error.message}"
            raise InputError(error.field, message) from None
    needed = memory_bytes(scenario, settings.length)
    if needed > MAX_BYTES:
        fitting = int(settings.length * MAX_BYTES / needed)
        raise InputError(
            "length",
            f"{settings.length:,} needs about {needed / 1e9:.1f} GB for these codes and layers, "
            f"and the limit is {MAX_BYTES / 1e9:g} GB; use at most "
            f"{int(str(fitting)[:2].ljust(len(str(fitting)), '0')):,}, or fewer layers",
        )
    return settings


def frame_seconds(scenario: Scenario, settings: SimulationSettings) -> float:
    """Roughly the CPU time of a frame that takes every iteration allowed."""
    fixed, each = _frame_costs(scenario, settings.length)
    return fixed + each * settings.iterations


def estimate_seconds(scenario: Scenario, settings: SimulationSettings) -> tuple[float, float]:
    """A low and a high estimate of the CPU time, without compiling and graph building.

    They are not bounds. The range is widest near the threshold, where a frame may decode
    quickly or use every iteration, and the point may or may not stop early on its errors.
    """
    limit, frames = settings.iterations, settings.frames
    failures = min(settings.frame_errors or frames, frames)
    fixed, each = _frame_costs(scenario, settings.length)

    def seconds(count: int, iterations: np.ndarray | int) -> np.ndarray:
        return count * (fixed + each * np.minimum(iterations, limit))

    fewest, most = forecast_iterations(scenario, settings.snr_db, settings.length)
    fails, decodes = fewest > limit, most <= limit
    # Far below the threshold frames stall early. Near it, they struggle on for long.
    unsure = np.minimum(seconds(frames, fewest), seconds(failures, limit // 2))
    stalled = seconds(failures, STALL_ITERATIONS)
    low = np.select([fails, decodes], [stalled, seconds(frames, fewest)], unsure)
    mixed = seconds(failures, limit) + seconds(frames - failures, 4 * fewest)
    high = np.select([fails, decodes], [seconds(failures, limit), seconds(frames, most)], mixed)
    cap = settings.seconds or np.inf
    low, high = np.minimum(_FASTER_MACHINE * low, cap), np.minimum(_SLOWER_MACHINE * high, cap)
    return float(low.sum()), float(high.sum())


def memory_bytes(scenario: Scenario, length: int) -> float:
    """About the most that a process needs: for each layer, each code, and arranging a graph."""
    layers, edges = (
        sum(user.streams for user in scenario.users),
        float(_edges(scenario, length).max()),
    )
    codes = len(set(scenario.ensembles()))
    return layers * (4 * edges + 32 * length) + codes * 16 * edges + 20 * edges


def _frame_costs(scenario: Scenario, length: int) -> tuple[float, float]:
    """The seconds that any frame takes, and those that each iteration adds."""
    layers = np.array([user.streams for user in scenario.users])
    edges = float(_edges(scenario, length) @ layers)
    sizes, slowdowns = zip(*_SLOWDOWN_BY_EDGES.items(), strict=True)
    slowdown = float(np.interp(np.log(edges), np.log(sizes), slowdowns))
    each = edges * _SECONDS_PER_EDGE * slowdown * (_ESE_FACTOR if layers.sum() > 1 else 1)
    channel = scenario.channel()
    if isinstance(channel, MultiAntenna):
        rows, columns = 2 * np.array(channel.columns.shape)
        each += length / 2 * float(columns * rows * (rows + 6)) * _SECONDS_PER_PRODUCT
    return each + int(layers.sum()) * length * _SECONDS_PER_BIT, each


def _edges(scenario: Scenario, length: int) -> np.ndarray:
    """In one layer of each user."""
    codes = scenario.ensembles()
    edges = [length * code.node_fractions @ code.variable_degrees for code in codes]
    pairs = zip(scenario.codes(), edges, strict=True)
    return np.array([c.graph.edge_count if isinstance(c, MatrixCode) else n for c, n in pairs])
