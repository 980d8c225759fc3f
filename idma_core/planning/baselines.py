"""The Eb/N0 that the alternatives to IDMA need, for very long frames.

They may use any code of the same family, any repetition, and fewer layers. The figures are
estimates: a code is taken to work wherever its bits get the information that it needs in plain
noise. SNRs are linear, and `ebn0_offset_db` is the Eb/N0 less the SNR in dB.

A rail is the real or the imaginary part of a symbol. A crowd is some copies of the first user.
"""

import math
from collections.abc import Callable, Iterable
from contextlib import suppress
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from scipy.optimize import brentq

from ..code_design.distributions import MAX_CHECK_DEGREE
from ..codes.code import Code
from ..codes.kinds.ensemble import Ensemble
from ..codes.kinds.nr import NrCode
from ..codes.kinds.wifi import RATES, WifiCode
from ..errors import InputError
from ..model import Model
from ..scenario import MAX_SNR_DB, Scenario
from ..theory.arrays import Floats
from ..theory.channels.fading import Fading
from ..theory.mmse import entropy
from ..theory.qam import qam_entropy
from .decoders import GRADUAL_BER, fading_gains, measured_curve, needed_snr
from .load import crowd_of

# The siblings of a code: 5G's at these rates, and regular ones with these multiples of the variable
# degree as their check degree.
_NR_RATES = (1 / 5, 1 / 3, 1 / 2, 2 / 3, 5 / 6)
_CHECK_MULTIPLES = (2, 3, 4, 6, 10)
_MODULATIONS = {1: "QPSK", 2: "16-QAM", 3: "64-QAM", 4: "256-QAM", 5: "1024-QAM"}  # by bits a rail
# What users who take turns may send: (bits a rail, repetition).
_TDMA_FORMATS = (
    *((bits, 1) for bits in _MODULATIONS),
    *((1, repeat) for repeat in (2, 4, 8, 16, 32, 64)),
)
_RATE_TOLERANCE = 0.999  # a code with this share of a rate carries it
_VISIBLE_REPETITION = 1.005  # less prints as 1
_HIGHEST_SNR = 1e9  # of a search
_MOST_POWER = 1e30  # keeps a hopeless chain of powers finite
_FIXED_POINT_ITERATIONS = 60


class Baseline(Model):
    """The Eb/N0 needed, or `None` if no SNR will do, and in words the `settings` that reach it."""

    ebn0_db: float | None = None
    settings: str = "no code of this family can carry the rate"


class Baselines(Model):
    """TDMA, taking interference as noise, and SIC."""

    orthogonal: Baseline
    noise: Baseline
    sic: Baseline


class _Sibling(NamedTuple):
    """A code of the family, and the SNR that it needs in plain noise."""

    code: Code
    snr: float

    def describe(self, rate: float) -> str:
        """The code in words, with the repetition that lowers it to this rate for each bit sent."""
        repeat = self.code.rate / rate
        if repeat > _VISIBLE_REPETITION:
            return f"{self.code.describe()}, each bit sent {repeat:.3g} times"
        return self.code.describe()


class _Layered(NamedTuple):
    """A choice of code and layers, which `settings` describes. `alone` has one such user.

    Each layer needs the `snr`. Under SIC the users need `sic_powers`, the last to be decoded first.
    """

    alone: Scenario
    snr: float
    sic_powers: Floats
    settings: str

    def as_noise(self, users: int, ebn0_offset_db: float) -> Baseline:
        snr = _snr_as_noise(crowd_of(self.alone, users), self.snr)
        return _baseline(snr, ebn0_offset_db, f"{self.settings}; equal powers")

    def cancelled(self, users: int, ebn0_offset_db: float) -> Baseline:
        spread_db = 10 * np.log10(self.sic_powers[users - 1] / self.sic_powers[0])
        settings = f"{self.settings}; powers over {spread_db:.1f} dB"
        return _baseline(self.sic_powers[:users].sum(), ebn0_offset_db, settings)


def baselines(
    scenario: Scenario, counts: tuple[int, ...], ber: float = GRADUAL_BER
) -> list[Baselines]:
    """The baselines for each of these `counts` of users, who are all like the scenario's first."""
    alone = crowd_of(scenario, 1)
    family = _siblings(alone.codes()[0], ber)
    # A tail costs the baselines what it costs IDMA.
    rate = alone.codes()[0].rate / alone.repeats[0]
    layers = alone.users[0].layers
    halvings = {math.ceil(layers / 2**i) for i in range(layers.bit_length() + 1)}
    options = [
        option
        for fewer in sorted(halvings)
        if (option := _layered(alone, family, rate * layers, fewer, max(counts)))
    ]
    results = []
    for users in counts:
        crowd = crowd_of(scenario, users)
        ebn0_offset_db = crowd.ebn0_db(snr_db=0.0)
        results.append(
            Baselines(
                orthogonal=_orthogonal(crowd, family, rate * users * layers, ebn0_offset_db),
                noise=_best(option.as_noise(users, ebn0_offset_db) for option in options),
                sic=_best(option.cancelled(users, ebn0_offset_db) for option in options),
            )
        )
    return results


def tdma_baseline(crowd: Scenario, ber: float) -> Baseline:
    """The baseline of these equal users when they take turns."""
    first, code = crowd.users[0], crowd.codes()[0]
    rate = code.rate / first.repeat * first.layers * len(crowd.users)
    return _orthogonal(crowd, _siblings(code, ber), rate, crowd.ebn0_db(snr_db=0.0))


def _siblings(code: Code, ber: float) -> list[_Sibling]:
    return [_Sibling(own, needed_snr(measured_curve(own, 1), ber)) for own in _family(code)]


def _layered(
    alone: Scenario, family: list[_Sibling], user_rate: float, layers: int, most_users: int
) -> _Layered | None:
    """The user with the family's best code for these `layers`; `None` if none has the rate."""
    rate = user_rate / layers
    fitting = [sibling for sibling in family if sibling.code.rate >= rate * _RATE_TOLERANCE]
    if not fitting:
        return None
    best = min(fitting, key=lambda sibling: sibling.snr / sibling.code.rate)
    snr = best.snr * rate / best.code.rate
    settings = best.describe(rate)
    if layers > 1:
        settings += f", in {layers} layers"
    alone = alone.with_layers([layers])
    return _Layered(alone, snr, _sic_powers(alone, most_users, snr), settings)


def _best(options: Iterable[Baseline]) -> Baseline:
    return min(options, key=lambda option: math.inf if option.ebn0_db is None else option.ebn0_db)


def _baseline(snr: float, ebn0_offset_db: float, settings: str) -> Baseline:
    if snr <= 10 ** (MAX_SNR_DB / 10):
        return Baseline(ebn0_db=10 * math.log10(snr) + ebn0_offset_db, settings=settings)
    return Baseline(settings="the interference is too strong at any SNR")


def _family(code: Code) -> list[Code]:
    """The code and its siblings of other rates, where it has any."""
    family = [code]
    if isinstance(code, NrCode):
        for rate in _NR_RATES:
            with suppress(InputError):
                family.append(code.replace(n=round(code.k / rate)))
    elif isinstance(code, WifiCode):
        family += [WifiCode.parse(code.model_dump(mode="json") | {"rate": rate}) for rate in RATES]
    elif isinstance(code, Ensemble) and len(code.variable_degrees) == len(code.check_degrees) == 1:
        degree = int(code.variable_degrees[0])
        checks = {degree + 1, degree + 2, *(degree * multiple for multiple in _CHECK_MULTIPLES)}
        for check in sorted(checks):
            if check <= MAX_CHECK_DEGREE:
                family.append(code.replace(check={check: 1}))
    return family


def _snr_for_entropy(entropy_at: Callable[[float], float], wanted: float) -> float:
    """The SNR at which a falling entropy reaches the `wanted` one; infinite if it never does."""
    if entropy_at(_HIGHEST_SNR) > wanted:
        return math.inf

    def excess(log_snr: float) -> float:
        return entropy_at(math.exp(log_snr)) - wanted

    return math.exp(brentq(excess, -30, math.log(_HIGHEST_SNR), xtol=1e-4))


def _orthogonal(
    crowd: Scenario, family: list[_Sibling], rate: float, ebn0_offset_db: float
) -> Baseline:
    """The best for users who take turns, and may idle. `rate` is their sum, for each rail.

    On a complex channel they use both rails of a symbol, even where IDMA sends BPSK.
    """
    is_complex = crowd.modulation == "qpsk" or bool(crowd.fading)
    if crowd.modulation == "bpsk" and is_complex:
        rate /= 2
        ebn0_offset_db += 10 * math.log10(2)
    options = []
    for sibling in family:
        for bits, repeat in _TDMA_FORMATS:
            carried = sibling.code.rate * bits / repeat
            if carried >= rate * _RATE_TOLERANCE:
                snr = _qam_snr(crowd.fading, bits, sibling.snr / repeat) * rate / carried
                description = sibling.describe(sibling.code.rate / repeat)
                options.append((round(snr, 9), bits, repeat, description))
    if not options:
        return Baseline()
    snr, bits, _, description = min(options)
    modulation = _MODULATIONS[bits] if is_complex else f"{2**bits}-PAM"
    return _baseline(snr, ebn0_offset_db, f"{description}; {modulation}")


@lru_cache(maxsize=512)
def _qam_snr(fading: Fading | None, bits: int, snr: float) -> float:
    """The mean SNR at which each of QAM's `bits` a rail is as informative as BPSK's at `snr`."""
    gains, weights = fading_gains(fading) if fading else (np.ones(1), np.ones(1))

    def entropy_at(mean_snr: float) -> float:
        return float(qam_entropy(bits, mean_snr * gains) @ weights)

    return _snr_for_entropy(entropy_at, float(entropy(snr)))


def _snr_as_noise(crowd: Scenario, snr: float) -> float:
    """The total SNR at which each layer gets `snr` with no interference cancelled."""
    channel = crowd.channel().merged(group_of=np.zeros(len(crowd.users), np.int64))

    def entropy_at(total_snr: float) -> float:
        full_mse = np.ones(1)
        return float(entropy(channel.at(10 * math.log10(total_snr)).ese_snr(full_mse)[0]))

    return _snr_for_entropy(entropy_at, float(entropy(snr)))


def _sic_powers(alone: Scenario, users: int, snr: float) -> Floats:
    """Each user's power over the noise, from the last to be decoded. Its layers go in turn too.

    With N antennas, an interferer of power p counts as p/(1 + Np/T), where T is the noise and all
    interference so counted (Tse and Hanly, 1999).
    """
    layers = alone.users[0].layers
    antennas, dimensions = alone.receive_antennas, alone.receive_dimensions
    needed = _qam_snr(alone.fading, 1, snr)
    powers: list[float] = []
    for _ in range(users * layers):
        total = 1 + sum(powers)
        if dimensions > 1:
            interferers = np.array(powers)
            for _ in range(_FIXED_POINT_ITERATIONS):
                counted = interferers / (1 + antennas * interferers / total)
                total = 1 + antennas / dimensions * float(np.sum(counted))
        powers.append(min(needed * total, _MOST_POWER))
    return np.reshape(powers, (users, layers)).sum(axis=1)
