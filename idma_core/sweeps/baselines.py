"""TDMA and SIC beside a sweep: what to simulate for them, and estimates where nothing can be.

SIC has the scenario's own codes and powers. With TDMA, each of K users has a K-th of the channel
uses to itself and spends the same energy in them, so it is one user at the sum SNR. A `Reading`
is a curve's answer at one point. A scenario `fades_slowly` if its gains hold for a whole frame.
"""

import math
from contextlib import suppress
from typing import NamedTuple

import numpy as np
from scipy.optimize import brentq

from ..code_design import LENGTH_LOSS_FACTOR
from ..codes.kinds.nr import NrCode
from ..errors import InputError
from ..evolution.system import DECODED_BER
from ..planning.baselines import tdma_baseline
from ..planning.decoders import measured_curve, needed_snr
from ..scenario import MAX_SNR_DB, MIN_SNR_DB, Scenario
from ..simulation import Target, default_length
from ..simulation.search.target import LOWEST_TARGET
from ..theory.channels.ergodic import Ergodic
from ..theory.channels.fading import Fading
from ..theory.finite_length import references
from ..theory.outage import snr_where
from ..theory.outage_alone import outage_alone
from ..user import User
from .results import Reading
from .settings import SweepSettings

_UNIT_GAINS = Fading(model="phase")  # a complex channel whose gains all have magnitude 1
_LOWEST_BER = 1e-7  # that a decoder's transfer curve reaches


def with_sic(scenario: Scenario) -> Scenario:
    return scenario.replace(receiver=scenario.receiver.replace(kind="sic"))


def sic_threshold(scenario: Scenario) -> Reading:
    """An estimate of the least SNR at which some user can always be decoded next."""
    pairs = zip(scenario.codes(), scenario.repeats, strict=True)
    needed = np.array([needed_snr(measured_curve(*pair), DECODED_BER) for pair in pairs])

    def outcome(snr_db: float) -> float:
        """1 if all users decode, and else −1."""
        channel, mse = scenario.channel(snr_db), np.ones(len(needed))
        while (decodes := (mse > 0) & (channel.ese_snr(mse) >= needed)).any():
            mse[decodes] = 0
        return -1.0 if mse.any() else 1.0

    if outcome(MAX_SNR_DB) < 0:
        return Reading(outcome="unreachable", is_estimate=True)
    snr_db = brentq(outcome, MIN_SNR_DB, MAX_SNR_DB, xtol=1e-3, maxiter=500)
    return Reading(outcome="computed", is_estimate=True).at_snr(scenario, snr_db)


class Slot(NamedTuple):
    """One of the `whole` scenario's users `alone` in its slot, at an SNR `boost_db` higher.

    Its code may not fill the slot. The boost is the slot's length over the code's, in dB, since the
    same energy is then spent in fewer channel uses.
    """

    whole: Scenario
    alone: Scenario
    boost_db: float

    def target(self, target: Target) -> Target:
        return _own_target(target, len(self.whole.users))

    def reading(self, alone: Reading) -> Reading:
        """The reading of all users, who fail independently, from that of one."""
        changes: dict[str, object] = {"limit_db": None, "bound_db": None, "outage": None}
        if alone.interval_db:
            changes["interval_db"] = [end - self.boost_db for end in alone.interval_db]
        if alone.fer is not None and alone.fer_interval:
            fer, *interval = (
                _any_of(rate, len(self.whole.users)) for rate in (alone.fer, *alone.fer_interval)
            )
            changes |= {"fer": fer, "fer_interval": interval}
        reading = alone.replace(**changes)
        if alone.snr_db is None:
            return reading
        return reading.at_snr(self.whole, alone.snr_db - self.boost_db)


def tdma_slot(scenario: Scenario) -> Slot | None:
    """The user to simulate, if all are equal and their code fits a slot with the same modulation.

    Pilots are left to the estimate, since TDMA would be given other ones.
    """
    first, count = scenario.users[0], len(scenario.users)
    if len(set(scenario.users)) > 1 or first.channel or scenario.pilots:
        return None
    length = scenario.frame_length() or default_length(scenario)
    user = None
    if isinstance(first.code, NrCode):
        sent_bits = length // count
        with suppress(InputError):  # its rate would be too high
            user = User(power=1, code=NrCode(k=first.code.k * first.layers, n=sent_bits))
    elif first.repeat >= count and first.layers == 1:
        user = first.replace(repeat=first.repeat // count)
        sent_bits = length // first.repeat * user.repeat
    if user is None:
        return None
    boost_db = 10 * math.log10(length / (count * sent_bits))
    snr_db = min(scenario.snr_db + boost_db, MAX_SNR_DB)
    alone = scenario.replace(users=[user], length=sent_bits, path=None, snr_db=snr_db)
    return Slot(scenario.replace(length=length), alone, boost_db)


def tdma_estimate(scenario: Scenario, settings: SweepSettings) -> Reading:
    """TDMA with the best code of the family and QAM, in equal slots, and with known gains.

    The family is that of the users' code. The weakest user decides. Its code needs the SNR of very
    long ones, plus what the slot's length usually costs if it `is_sharp`, that is, has a threshold.
    Under frame fading, it fails whenever its gain leaves it less than the SNR of very long codes.
    """
    first, count = scenario.users[0], len(scenario.users)
    if first.channel or len({user.replace(power=1.0) for user in scenario.users}) > 1:
        raise InputError("", "it is drawn only for users with one code, and no channel matrices")
    weakest_db = 10 * math.log10(count * scenario.powers.min())  # its power over the mean
    # Random phases can put a crowd in outage, but not a user who has its slot to itself.
    slot_fades = scenario.replace(users=[first], path=None, pilots=None).fades_slowly
    if settings.find == "ber" and (weakest_db < -1e-9 or not slot_fades):
        raise InputError("", "it cannot be simulated here, and its error rate has no estimate")
    crowd = scenario.replace(users=[first] * count, path=None, pilots=None)
    length = scenario.frame_length() or default_length(scenario)
    target = _own_target(settings.target, count)
    ber = DECODED_BER
    if settings.find != "threshold":
        message_bits = crowd.code_rates()[0] * length / crowd.bits_per_symbol
        ber = max(target.rate / (1 if target.kind == "ber" else message_bits), _LOWEST_BER)
    steady = crowd.replace(fading=_UNIT_GAINS) if crowd.fades_slowly else crowd
    baseline = tdma_baseline(steady, ber)
    reading = Reading(outcome="computed", is_estimate=True, remark=baseline.settings)
    if baseline.ebn0_db is None:
        return reading.replace(outcome="unreachable")

    snr_db = baseline.ebn0_db - crowd.ebn0_db(0.0)
    if settings.find == "threshold":
        return reading.at_snr(scenario, snr_db - weakest_db)
    slot = _QpskSlot.of(crowd, length)
    if not slot_fades:
        if first.code and first.code.is_sharp:
            snr_db += slot.length_loss_db(target.frame_error_rate)
        return reading.at_snr(scenario, snr_db - weakest_db)
    if settings.find == "required":
        faded_db = snr_where(lambda at_db: slot.outage(snr_db, at_db), target.frame_error_rate)
        return reading.at_snr(scenario, faded_db - weakest_db)
    bler = slot.outage(snr_db, scenario.snr_db)
    return reading.at_snr(scenario, scenario.snr_db).replace(bler=bler, fer=_any_of(bler, count))


class _QpskSlot(NamedTuple):
    """A slot as complex channel uses, for the bounds. Its SNR is `shift_db` above the sum SNR.

    It has `bits` code bits, and carries `rate` message bits in each complex channel use.
    """

    alone: Scenario
    bits: int
    rate: float
    shift_db: float

    @classmethod
    def of(cls, crowd: Scenario, length: int) -> "_QpskSlot":
        bits, rate = max(length // len(crowd.users), 2), float(crowd.code_rates().sum())
        if crowd.modulation == "bpsk" and crowd.fading:  # TDMA uses the quadrature rail too
            bits *= 2
        elif crowd.modulation == "bpsk":  # two real channel uses make a complex one
            rate *= 2
        alone = Scenario(snr_db=0, users=[User(power=1)], fading=crowd.fading)
        if crowd.fading and math.ceil(bits / 2) < crowd.fading.band:
            alone = alone.replace(fading=crowd.fading.replace(subcarriers=math.ceil(bits / 2)))
        return cls(alone, bits, rate, crowd.ebn0_db(0.0) + 10 * math.log10(rate))

    def length_loss_db(self, fer: float) -> float:
        """What real codes lose at this length: a multiple of the normal approximation's gap."""
        rates = np.array([self.rate])
        limit_db, bound_db = references(self.alone.channel(), rates, self.bits, "fer", fer)
        return LENGTH_LOSS_FACTOR * (bound_db - limit_db)

    def outage(self, needed_db: float, snr_db: float) -> float:
        """The chance that the gains at the sum SNR `snr_db` are worth less than `needed_db`."""
        channel = self.alone.channel()
        assert isinstance(channel, Ergodic)
        rate = np.log2([1 + 10 ** ((needed_db + self.shift_db) / 10)])
        return float(outage_alone(channel, rate, snr_db + self.shift_db)[0])


def _own_target(target: Target, users: int) -> Target:
    """The target of one of `users` users who fail independently."""
    if target.kind != "fer" or target.per_user:
        return target
    return target.replace(rate=max(1 - (1 - target.rate) ** (1 / users), LOWEST_TARGET))


def _any_of(rate: float, users: int) -> float:
    """The chance that any of `users` users fails, if each does so independently at this rate."""
    return 1 - (1 - rate) ** users
