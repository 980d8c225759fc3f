"""The Eb/N0 that one code needs as users are added, for very long frames, and its alternatives.

IDMA at equal powers is judged by density evolution, and at allocated ones by the recursion of
`power_search`. The baselines may use any code of the same family, any repetition, and fewer layers.
Theirs are estimates: a code is taken to work wherever its bits get the information that it needs in
plain noise.
"""

import math
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from scipy.optimize import brentq

from ..analysis.wording import NO_THRESHOLD
from ..codes.code import Code
from ..codes.kinds.ensemble import Ensemble
from ..codes.kinds.nr import NrCode
from ..codes.kinds.wifi import RATES, WifiCode
from ..errors import InputError
from ..model import Model
from ..scenario import MAX_SNR_DB, Scenario
from ..theory.arrays import Floats
from ..theory.channels.fading import Fading, gain_levels
from ..theory.mmse import entropy
from ..theory.qam import qam_entropy
from .allocation import at_least, with_powers
from .decoders import GRADUAL_BER, least_snr_db, limit_at_ber_db, measured_curve, needed_snr
from .power_search import search_powers

_NR_RATES = (1 / 5, 1 / 3, 1 / 2, 2 / 3, 5 / 6)
_MODULATIONS = {1: "QPSK", 2: "16-QAM", 3: "64-QAM", 4: "256-QAM", 5: "1024-QAM"}  # by bits a rail


class LoadPoint(Model):
    """Each figure is an Eb/N0 in dB, or `None` if no SNR will do. Rates are in bits."""

    users: int
    sum_rate: float
    limit_db: float
    equal_db: float | None
    allocated_db: float | None
    powers_db: tuple[float, ...]


class Baseline(Model):
    ebn0_db: float | None = None
    settings: str = "no code of this family can carry the rate"


class Baselines(Model):
    """Taking turns, taking interference as noise, and hard successive cancellation."""

    orthogonal: Baseline
    noise: Baseline
    sic: Baseline


class _Member(NamedTuple):
    code: Code
    snr: float  # that it needs in plain noise

    def describe(self, rate: float) -> str:
        """At this rate for each bit sent."""
        times = self.code.rate / rate
        return self.code.describe() + f", each bit sent {times:.3g} times" * (times > 1.005)


def crowd_of(scenario: Scenario, users: int) -> Scenario:
    """So many users like the first, at equal powers."""
    if scenario.users[0].channel:
        raise InputError(
            "users", "have fixed channel matrices, which say nothing of further users; use fading"
        )
    law = scenario.fading
    if law and law.coherence == "frame" and law.moves_region(scenario.bits_per_symbol, users=2):
        raise InputError("fading", f"{NO_THRESHOLD}. For a load chart, choose a shorter coherence")
    first = scenario.users[0].replace(
        power=1.0, code=scenario.replace(users=scenario.users[:1], path=None).codes()[0]
    )
    return scenario.replace(users=[first] * users, path=None, name="")


def crowd_at(scenario: Scenario, powers_db: Sequence[float], ebn0_db: float) -> Scenario:
    """The scenario of a point of the chart. A threshold is for very long frames, so it has no
    length, unless its code fixes one or loses rate to a tail.
    """
    crowd = with_powers(crowd_of(scenario, len(powers_db)), np.clip(powers_db, -150, 150))
    crowd = at_least(crowd, ebn0_db - crowd.ebn0_db(0.0))
    code = crowd.codes()[0]
    return crowd.replace(length=None) if code.is_sharp and not code.own_length else crowd


def load_point(scenario: Scenario, users: int, ber: float = GRADUAL_BER) -> LoadPoint:
    crowd = crowd_of(scenario, users)
    shift, guess = crowd.ebn0_db(0.0), search_powers(crowd, ber, levels=1, moves=2)
    equal_db = least_snr_db(crowd, ber, guess.snr_db)
    found = search_powers(crowd, ber, moves=200_000) if users > 1 else guess
    if (equal_db is not None and equal_db <= found.snr_db + 0.05) or not found.powers_db.any():
        found = guess._replace(snr_db=math.inf if equal_db is None else equal_db)
    # Up to the usual BER, tolerating errors saves under 0.02 dB, and the bound is the familiar one.
    limit_db = limit_at_ber_db(crowd, ber) if ber > GRADUAL_BER else crowd.shannon_limit_db()
    return LoadPoint(
        users=users,
        sum_rate=crowd.code_rates().sum(),
        limit_db=limit_db + shift,
        equal_db=None if equal_db is None else equal_db + shift,
        allocated_db=found.snr_db + shift if found.snr_db <= MAX_SNR_DB else None,
        powers_db=found.powers_db.round(2).tolist(),
    )


def baselines(
    scenario: Scenario, counts: tuple[int, ...], ber: float = GRADUAL_BER
) -> list[Baselines]:
    alone = crowd_of(scenario, 1)
    family = [
        _Member(code, needed_snr(measured_curve(code, 1), ber))
        for code in _family(alone.codes()[0])
    ]
    # A tail costs the baselines what it costs IDMA.
    rate = alone.codes()[0].rate / alone.repeats[0]
    layers = alone.users[0].layers
    halvings = {math.ceil(layers / 2**i) for i in range(layers.bit_length() + 1)}
    options = [
        option
        for fewer in sorted(halvings)
        if (option := _layered(alone, family, rate * layers, fewer, max(counts)))
    ]
    found = []
    for users in counts:
        crowd = crowd_of(scenario, users)
        shift = crowd.ebn0_db(0.0)
        found.append(
            Baselines(
                orthogonal=_orthogonal(crowd, family, rate * users * layers, shift),
                noise=_best(option.as_noise(users, shift) for option in options),
                sic=_best(option.cancelled(users, shift) for option in options),
            )
        )
    return found


class _Layered(NamedTuple):
    """A user who is `alone`, whose layers each need the `snr`. `in_turn` are SIC's powers."""

    alone: Scenario
    snr: float
    in_turn: Floats
    settings: str

    def as_noise(self, users: int, shift: float) -> Baseline:
        snr = _snr_as_noise(crowd_of(self.alone, users), self.snr)
        return _baseline(snr, shift, f"{self.settings}; equal powers")

    def cancelled(self, users: int, shift: float) -> Baseline:
        spread_db = 10 * np.log10(self.in_turn[users - 1] / self.in_turn[0])
        settings = f"{self.settings}; powers over {spread_db:.1f} dB"
        return _baseline(self.in_turn[:users].sum(), shift, settings)


def _layered(
    alone: Scenario, family: list[_Member], user_rate: float, layers: int, most_users: int
) -> _Layered | None:
    """With the family's best code for so many layers; `None` if none has a high enough rate."""
    rate = user_rate / layers
    fitting = [member for member in family if member.code.rate >= rate * 0.999]
    if not fitting:
        return None
    best = min(fitting, key=lambda member: member.snr / member.code.rate)
    snr, settings = best.snr * rate / best.code.rate, best.describe(rate)
    if layers > 1:
        settings += f", in {layers} layers"
    alone = alone.with_layers([layers])
    return _Layered(alone, snr, _powers_in_turn(alone, most_users, snr), settings)


def _best(options: Iterable[Baseline]) -> Baseline:
    return min(options, key=lambda own: math.inf if own.ebn0_db is None else own.ebn0_db)


def _baseline(snr: float, shift: float, settings: str) -> Baseline:
    if not snr <= 10 ** (MAX_SNR_DB / 10):
        return Baseline(settings="the interference is too strong at any SNR")
    return Baseline(ebn0_db=10 * math.log10(snr) + shift, settings=settings)


def _family(code: Code) -> list[Code]:
    """Its siblings of other rates, where it has any."""
    members = [code]
    if isinstance(code, NrCode):
        for rate in _NR_RATES:
            with suppress(InputError):
                members.append(code.replace(n=round(code.k / rate)))
    elif isinstance(code, WifiCode):
        members += [WifiCode.parse(code.model_dump(mode="json") | {"rate": rate}) for rate in RATES]
    elif isinstance(code, Ensemble) and len(code.variable_degrees) == len(code.check_degrees) == 1:
        degree = int(code.variable_degrees[0])
        checks = {degree + 1, degree + 2, *(degree * times for times in (2, 3, 4, 6, 10))}
        members += [code.replace(check={check: 1}) for check in sorted(checks) if check <= 100]
    return members


def _solved(doubt_at: Callable[[float], float], doubt: float) -> float:
    """The SNR at which a falling entropy reaches that `doubt`; infinite if it never does."""
    if doubt_at(1e9) > doubt:
        return math.inf
    return math.exp(brentq(lambda x: doubt_at(math.exp(x)) - doubt, -30, math.log(1e9), xtol=1e-4))


def _orthogonal(crowd: Scenario, family: list[_Member], rate: float, shift: float) -> Baseline:
    """Users take turns, and may idle. `rate` is that of them all, for each rail of a symbol.

    On a complex channel they use both rails, even where IDMA sends BPSK.
    """
    is_complex = crowd.modulation == "qpsk" or bool(crowd.fading)
    if crowd.modulation == "bpsk" and is_complex:
        rate, shift = rate / 2, shift + 10 * math.log10(2)
    options = []
    for member in family:
        for bits, times in [
            *((bits, 1) for bits in _MODULATIONS),
            *((1, 2**i) for i in range(1, 7)),
        ]:
            if (carried := member.code.rate * bits / times) >= rate * 0.999:
                snr = _qam_snr(crowd.fading, bits, member.snr / times) * rate / carried
                options.append(
                    (round(snr, 9), bits, times, member.describe(member.code.rate / times))
                )
    if not options:
        return Baseline()
    snr, bits, _, code = min(options)
    modulation = _MODULATIONS[bits] if is_complex else f"{2**bits}-PAM"
    return _baseline(snr, shift, f"{code}; {modulation}")


@lru_cache(maxsize=512)
def _qam_snr(law: Fading | None, bits: int, snr: float) -> float:
    gains, weights = gain_levels(law, 40, 1e-6) if law else (np.ones(1), np.ones(1))
    return _solved(lambda x: float(qam_entropy(bits, x * gains) @ weights), float(entropy(snr)))


def _snr_as_noise(crowd: Scenario, snr: float) -> float:
    channel = crowd.channel().merged(np.zeros(len(crowd.users), np.int64))
    return _solved(
        lambda x: float(entropy(channel.at(10 * math.log10(x)).ese_snr(np.ones(1))[0])),
        float(entropy(snr)),
    )


def _powers_in_turn(alone: Scenario, users: int, snr: float) -> Floats:
    """Each user's, over the noise, from the last to be decoded. Its own layers go in turn too."""
    layers, powers = alone.users[0].layers, list[float]()
    antennas, own = alone.receive_antennas, _qam_snr(alone.fading, 1, snr)
    dimensions = alone.receive_dimensions
    for _ in range(users * layers):
        # As in `power_search`, an interferer counts less with several antennas.
        left, total = np.array(powers), 1 + sum(powers)
        for _ in range(60 if dimensions > 1 else 0):
            total = 1 + antennas / dimensions * float(np.sum(left / (1 + antennas * left / total)))
        powers.append(min(own * total, 1e30))
    return np.reshape(powers, (users, layers)).sum(axis=1)
