"""What a simulation will need, in memory and time, worked out without running it.

A `Plan` is a scenario at one frame length. Its `medium` is the simulated channel, and its `codings`
are the distinct pairs of a code and a repetition factor.
"""

from collections.abc import Sequence
from contextlib import suppress

import numpy as np

from ..codes.method import METHODS
from ..errors import InputError
from ..scenario import Scenario
from ..snr_units import SnrUnit, offset_db
from ..theory.channels.pilots import check_pilots
from .forecast import forecast_iterations
from .media.fading import FadingGains
from .plan import Plan
from .receiver.detectors.exact_map import map_products
from .receiver.estimators.lmmse_state import check_unknowns, estimator_cost
from .receiver.progress import STALL_PASSES_BY_CHECKS
from .receiver.table import kind_named
from .settings import DEFAULT_LENGTH, SimulationSettings

MAX_BYTES = 2e9
# Rough costs, from benchmarks/decoder.py on one core of an AMD EPYC (Zen 3).
_SECONDS_PER_EDGE = 1.05e-9
_SECONDS_PER_BIT = 1.5e-8
_SECONDS_PER_PRODUCT = 1e-10  # a multiplication in a detector or a channel estimator
_EDGES_PER_SYMBOL = 1.3  # what the ESE costs, in edges of a decoder
_SLOWDOWN_BY_EDGES = {5e4: 1.0, 1e6: 1.9, 1e7: 3.5}  # as the messages outgrow the caches
_FASTER_MACHINE, _SLOWER_MACHINE = 0.7, 1.5  # times as long as on that one
# A frame that decodes near a threshold takes this many times the forecast's fewest iterations.
_SLOW_SUCCESS = 4
# Bytes, counted from the arrays of the link and the receiver. `_BUILDING_BYTES` are for each edge
# of the largest code, while it is built.
_BYTES_PER_SAMPLE, _BYTES_PER_SYMBOL, _BYTES_PER_MESSAGE = 12, 36, 4
_BYTES_PER_EDGE, _BUILDING_BYTES = 16, 20
_LENGTH_STEPS = (1, 2, 5, 10, 20, 50, 100)  # times the default length


def check_simulation(scenario: Scenario, settings: SimulationSettings) -> SimulationSettings:
    """The settings to run, with the scenario's length and receiver filled in.

    Raises `InputError` if a user has no code, or the length or the receiver does not suit.
    """
    settings = settings.with_receiver_of(scenario)
    if "length" in settings.model_fields_set:
        scenario.fixed_length(settings.length)
    else:
        settings = settings.replace(length=scenario.frame_length() or default_length(scenario))
    check_receiver(scenario.replace(receiver=settings.receiver_settings))
    _check_pilots(scenario, settings)
    needed = memory_bytes(Plan.of(scenario, settings.length))
    if needed > MAX_BYTES:
        fitting = int(settings.length * MAX_BYTES / needed)
        fitting = int(str(fitting)[:2].ljust(len(str(fitting)), "0"))  # rounded down to two digits
        raise InputError(
            "length",
            f"{settings.length:,} needs about {needed / 1e9:.1f} GB for these codes and layers, "
            f"and the limit is {MAX_BYTES / 1e9:g} GB; use at most {fitting:,}, or fewer layers",
        )
    return settings


def check_receiver(scenario: Scenario) -> None:
    """Refuse a kind of receiver that there is not, or that cannot take the scenario's streams."""
    kind, streams = kind_named(scenario.receiver.kind), sum(user.streams for user in scenario.users)
    if streams * scenario.bits_per_symbol > kind.most_bits:
        raise InputError(
            "receiver",
            f"the {kind.title} takes up to {kind.most_bits} bits in a channel use, and {streams} "
            f"{scenario.modulation.upper()} streams send {streams * scenario.bits_per_symbol}; "
            "use fewer users, layers or transmit antennas, or the ESE",
        )


def _check_pilots(scenario: Scenario, settings: SimulationSettings) -> None:
    if scenario.pilots:
        check_pilots(scenario.pilots, scenario.fading, settings.length, scenario.bits_per_symbol)
        if METHODS[settings.graphs].has_no_pilots:
            raise InputError("graphs", "names a release that had no pilots; leave it out")
        medium = Plan.of(scenario, settings.length).medium
        if isinstance(medium, FadingGains) and settings.estimation != "known":
            check_unknowns(medium)
    elif settings.estimation == "pilots" and scenario.receiver.estimation != "pilots":
        raise InputError("estimation", 'needs pilots; give the scenario "fading" and "pilots"')


def default_length(scenario: Scenario) -> int:
    """10,000, or as much more as the codes' degrees and repetitions need."""
    for length in (DEFAULT_LENGTH * step for step in _LENGTH_STEPS):
        with suppress(InputError):
            _decoding_work(Plan.of(scenario, length))
            return length
    return DEFAULT_LENGTH


def frame_seconds(scenario: Scenario, settings: SimulationSettings) -> float:
    """Roughly the CPU time of a frame that takes every iteration allowed."""
    fixed, per_iteration = _frame_costs(Plan.of(scenario, settings.length), settings)
    return fixed + per_iteration * settings.iterations


def estimate_seconds(scenario: Scenario, settings: SimulationSettings) -> tuple[float, float]:
    """A low and a high estimate of the CPU time, without compiling and graph building.

    They are not bounds. The range is widest near the threshold, where a frame may decode
    quickly or use every iteration, and the point may or may not stop early on its errors.
    """
    limit = settings.iterations
    frames = settings.frames
    failures = min(settings.frame_errors or frames, frames)
    fixed, per_iteration = _frame_costs(Plan.of(scenario, settings.length), settings)

    def seconds(count: int, iterations: np.ndarray | int) -> np.ndarray:
        return count * (fixed + per_iteration * np.minimum(iterations, limit))

    fewest, most = forecast_iterations(scenario, settings.snr_db, settings.length)
    fails, decodes = fewest > limit, most <= limit
    # Far below the threshold frames stall early. Near it, they struggle on for long.
    unsure = np.minimum(seconds(frames, fewest), seconds(failures, limit // 2))
    stalled = seconds(failures, STALL_PASSES_BY_CHECKS)
    low = np.select([fails, decodes], [stalled, seconds(frames, fewest)], unsure)
    mixed = seconds(failures, limit) + seconds(frames - failures, _SLOW_SUCCESS * fewest)
    high = np.select([fails, decodes], [seconds(failures, limit), seconds(frames, most)], mixed)
    cap = settings.seconds or np.inf
    low, high = np.minimum(_FASTER_MACHINE * low, cap), np.minimum(_SLOWER_MACHINE * high, cap)
    return float(low.sum()), float(high.sum())


def memory_bytes(plan: Plan) -> float:
    """About the most that a process needs: for the gains, each layer, each code, and building."""
    layers, edges = int(plan.streams.sum()), max(_decoding_work(plan))
    medium = plan.medium
    numbers = medium.gain_count + 2 * medium.sample_count(plan.length)
    signal = _BYTES_PER_SAMPLE * numbers + medium.drawing_bytes
    if isinstance(medium, FadingGains) and plan.pilots:
        signal += estimator_cost(medium).memory_bytes
    each_layer = _BYTES_PER_MESSAGE * edges + _BYTES_PER_SYMBOL * plan.length
    each_code = _BYTES_PER_EDGE * edges
    return signal + layers * each_layer + len(plan.codings) * each_code + _BUILDING_BYTES * edges


def _frame_costs(plan: Plan, settings: SimulationSettings) -> tuple[float, float]:
    """The seconds that any frame takes, and those that each iteration adds."""
    layers = int(plan.streams.sum())
    edges = float(np.take(_decoding_work(plan), plan.coding_of_stream).sum())
    if layers > 1:
        edges += _EDGES_PER_SYMBOL * plan.length * layers
    sizes, slowdowns = zip(*_SLOWDOWN_BY_EDGES.items(), strict=True)
    slowdown = float(np.interp(np.log1p(edges), np.log(sizes), slowdowns))
    iteration = edges * _SECONDS_PER_EDGE * slowdown * settings.inner
    products = plan.medium.filter_products
    if settings.receiver == "map":
        products = map_products(plan.medium, is_layered=settings.schedule == "layered")
    if isinstance(plan.medium, FadingGains) and plan.pilots and settings.estimation == "iterative":
        products += estimator_cost(plan.medium).products
    iteration += products * _SECONDS_PER_PRODUCT
    return iteration + layers * plan.length * _SECONDS_PER_BIT, iteration


def _decoding_work(plan: Plan) -> list[int]:
    """The cost of each coding's iteration, in edges; `InputError` if the frame is too short."""
    work = []
    for number, (code, repeat) in enumerate(plan.codings):
        try:
            work.append(code.decoding_work(plan.length // repeat))
        except InputError as error:
            whose = f"user {plan.coding_of.index(number) + 1}'s code"
            if repeat > 1:
                whose += f", which gets 1/{repeat} of the length"
            raise InputError(error.field, f"for {whose}, {error.message}") from None
    return work


def as_sum_snr(
    points_db: Sequence[float], unit: SnrUnit, scenario: Scenario, length: int | None
) -> list[float]:
    """Return the sum SNRs of points given in that unit, for a run of this or the default length."""
    as_run = scenario.replace(length=length or scenario.frame_length() or default_length(scenario))
    shift_db = offset_db(as_run, unit)
    return [point_db - shift_db for point_db in points_db]
