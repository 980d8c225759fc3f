"""Known answers that an install must give, from closed forms and published figures.

They run EXIT analysis, density evolution, and the simulator on each kind of code and channel. On a
new install they take about a minute, nearly all of it to compile.
"""

import math
from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

from scipy.special import ndtr

from .api import simulate, threshold
from .codes.code import Code
from .codes.kinds.convolutional import Convolutional
from .codes.kinds.ensemble import Ensemble
from .codes.kinds.nr import NrCode
from .codes.kinds.uncoded import Uncoded
from .jobs.kinds.simulation import SimulationJob
from .jobs.running.foreground import run_to_end
from .presets import load_preset
from .scenario import Scenario
from .user import User


class Check(NamedTuple):
    """`measure` must come `within` this much of what is `expected`."""

    name: str
    measure: Callable[[], float | None]
    expected: float
    within: float


class Outcome(NamedTuple):
    """`found` is `None` if the check gave no finite number, and `error` then says why."""

    name: str
    passed: bool
    found: float | None
    expected: float
    within: float
    error: str = ""


def selftest() -> list[Outcome]:
    """Run all known-answer checks, as `idma selftest` does, and return the outcome of each.

    One of them starts a worker process.
    """
    return list(run_checks())


def run_checks() -> Iterator[Outcome]:
    """The outcome of each check, as soon as it is known."""
    for name, measure, expected, within in CHECKS:
        try:
            found = measure()
        except Exception as error:  # whatever is broken, the other checks still tell something
            yield Outcome(name, False, None, expected, within, f"{type(error).__name__}: {error}")
            continue
        if found is not None and not math.isfinite(found):
            yield Outcome(name, False, None, expected, within, f"the result is {found}")
            continue
        passed = found is not None and abs(found - expected) <= within
        yield Outcome(name, passed, found, expected, within)


def _regular(variable: int, check: int) -> Ensemble:
    return Ensemble(variable={variable: 1}, check={check: 1})


def _system(*users: dict[str, Any], snr_db: float = 0.0, **more: Any) -> Scenario:
    return Scenario(snr_db=snr_db, users=[User(power=1, **user) for user in users], **more)


def _measured(key: str, scenario: Scenario, **settings: Any) -> float:
    return float(simulate(scenario, **settings).points[0][key])


def _waterfall(variable: int, check: int, sigma: float, length: int) -> Check:
    """A regular code's frames must fail 0.5 dB under its threshold, and decode 0.6 dB above it.

    `sigma` is that threshold, σ*, from Ryan and Lin's Channel Codes.
    """

    def fall_of_fer() -> float:
        at_db = -20 * math.log10(sigma)
        scenario = _system({"code": _regular(variable, check)})
        results = simulate(scenario, [at_db - 0.5, at_db + 0.6], length=length, frames=4)
        return float(results.points[0]["fer"] - results.points[1]["fer"])

    return Check(f"({variable},{check}) waterfall, n = {length:,}", fall_of_fer, 1.0, 0.0)


def _faded(antennas: int, modulation: str) -> Check:
    """Maximum-ratio combining of one or two Rayleigh branches (Proakis, Digital Communications)."""
    snr_db = 6.0
    branch_snr = 10 ** (snr_db / 10) / 2
    one_branch = (1 - math.sqrt(branch_snr / (1 + branch_snr))) / 2
    expected = one_branch if antennas == 1 else one_branch**2 * (3 - 2 * one_branch)
    law = {"model": "rayleigh", "receive_antennas": antennas}
    scenario = _system({"code": Uncoded()}, snr_db=snr_db, fading=law, modulation=modulation)
    name = f"BER of {modulation.upper()} in Rayleigh fading, diversity {antennas}"
    return Check(name, lambda: _measured("ber", scenario), expected, 0.03 * expected)


def _pilot_error() -> float:
    """One pilot at SNR 0 dB leaves half of a gain's power unknown."""
    law = {"model": "rayleigh", "coherence": 4}
    results = simulate(_system({"code": Uncoded()}, fading=law, pilots=1), estimation="pilots")
    return float(results.points[0]["estimation_nmse"][0])


def _min_sum(name: str, code: Code) -> Check:
    """Frames of a rate-1/2 code must fail at 0 dB, and decode at 3.5 dB."""

    def fall_of_fer() -> float:
        results = simulate(_system({"code": code}), [0, 3.5], length=1000, decoder="min-sum")
        return float(results.points[0]["fer"] - results.points[1]["fer"])

    return Check(f"Min-sum waterfall of {name}", fall_of_fer, 1.0, 0.02)


def _fer_in_a_worker() -> float:
    """The FER of two 5G users at 15 dB, which release 0.2.0 could give as 1."""
    pair = _system(*({"code": NrCode(k=k, n=1024)} for k in (256, 300)))
    simulation = SimulationJob(pair, {"snr_db": [15.0], "frames": 20})
    run_to_end(simulation, workers=1)
    return float(simulation.results().points[0]["fer"])


_UNCODED = _system({"code": Uncoded()}, snr_db=6)
_QUADRATURE = _system(
    *({"code": Uncoded(), "channel": gain} for gain in ([1, 0], [0, 1])),
    snr_db=6 + 10 * math.log10(2),
    modulation="bpsk",
)
_BER_AT_6_DB = float(ndtr(-math.sqrt(10**0.6)))  # Q(√SNR)
_REGULAR_DB = -20 * math.log10(0.881)  # the (3,6) threshold in Ryan and Lin

CHECKS = [
    Check(
        "Sum rate of case 1", lambda: float(load_preset("case-1").gaussian_rates().sum()), 1.0, 1e-9
    ),
    Check("BER of uncoded QPSK", lambda: _measured("ber", _UNCODED), _BER_AT_6_DB, 6e-4),
    Check(
        "BER of BPSK users in quadrature", lambda: _measured("ber", _QUADRATURE), _BER_AT_6_DB, 6e-4
    ),
    Check(
        "Predicted BER of those users",
        lambda: threshold(_QUADRATURE, model="exit").ber,
        _BER_AT_6_DB,
        1e-4,
    ),
    _faded(1, "qpsk"),
    _faded(1, "bpsk"),
    _faded(2, "qpsk"),
    _waterfall(3, 4, sigma=1.267, length=20_000),
    _waterfall(3, 5, sigma=1.009, length=20_000),
    _waterfall(4, 8, sigma=0.838, length=20_000),
    _waterfall(3, 6, sigma=0.881, length=20_000),
    _waterfall(3, 6, sigma=0.881, length=60_000),  # with decoder messages of 16 bits
    Check(
        "FER of 5G (500, 1000), as in Sionna's tutorial",
        lambda: _measured(
            "fer", _system({"code": NrCode(k=500, n=1000)}, snr_db=1.5), frames=3000, iterations=20
        ),
        0.074,
        0.018,
    ),
    Check(
        "BER of the (23,35) code, as by a float64 BCJR",
        lambda: _measured(
            "ber",
            _system({"code": Convolutional(convolutional=("23", "35"))}, snr_db=2),
            length=2056,
            frames=400,
        ),
        1.1e-2,
        1.8e-3,
    ),
    _min_sum("(3,6)", _regular(3, 6)),
    _min_sum("5G (500, 1000)", NrCode(k=500, n=1000)),
    Check("NMSE of a gain from one pilot", _pilot_error, 0.5, 0.01),
    Check(
        "BER of uncoded QPSK by the MAP detector",
        lambda: _measured("ber", _UNCODED, receiver="map"),
        _BER_AT_6_DB,
        6e-4,
    ),
    Check("FER of two 5G users, in a worker process", _fer_in_a_worker, 0.0, 0.0),
    Check(
        "EXIT threshold of (3,6), dB",
        lambda: threshold(_system({"code": _regular(3, 6)}), model="exit").threshold_db,
        _REGULAR_DB,
        0.02,
    ),
    Check(
        "DE threshold of (3,6), dB",
        lambda: threshold(_system({"code": _regular(3, 6)})).threshold_db,
        _REGULAR_DB,
        0.02,
    ),
    Check(
        "DE threshold of eight such users with repetition 8, dB",
        lambda: threshold(_system(*[{"code": _regular(3, 6), "repeat": 8}] * 8)).threshold_db,
        2.19,  # by an independent density evolution with an LLR step of 0.025
        0.05,
    ),
]
