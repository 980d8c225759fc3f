"""Powers for given codes: candidates from a fast EXIT recursion, judged by DE or simulation.

A scenario's path is the route along which the users' MSEs fall from 1 to 0, and it gives each user
a rate. New powers need a new one.
"""

import math
from typing import Annotated

import numpy as np
from pydantic import Field

from ..analysis.wording import NO_THRESHOLD, power_of_ten
from ..code_design.matching import path_toward
from ..code_design.power_levels import users_at
from ..errors import InputError
from ..evolution.density import evolve_densities
from ..evolution.system import System
from ..model import Count, Model, Number
from ..receiver_notes import differences
from ..scenario import MAX_SNR_DB, Scenario
from ..simulation.search.requirement import Requirement
from ..simulation.search.target import Target
from .decoders import GRADUAL_BER, least_snr_db
from .power_search import MOST_SPREAD_DB, search_powers

# The share by which each candidate overrates the interference. All were chosen by trial. In long
# frames, few interferers are kinder than their mean variance says.
_LONG_MARGINS = (-0.06, -0.03, 0.0)
_SHORT_MARGINS = (0.5, 2.0, 4.0)  # over √k, for messages of k bits
_LARGEST_MARGIN_FACTOR = 0.1  # in place of 1/√k, below 100 bits
_MOST_RAISE_DB = 1  # by which DE may raise the SNR that a simulation found
_NOMINAL_LENGTH = 10_000  # of a frame, if the scenario has none


class AllocationOptions(Model):
    """Limits on the layers' received powers: their `spread_db`, and how many distinct `levels`.

    With a length, `seconds` of CPU time go to simulation. The `target` is then FER 0.01, or BER
    1e-4 for codes without a threshold; those aim at that BER in very long frames too.
    """

    spread_db: Annotated[Number, Field(ge=0, le=MOST_SPREAD_DB)] | None = None
    levels: Annotated[Count, Field(ge=1, le=256)] | None = None
    target: Target | None = None
    seconds: Annotated[Number, Field(gt=0, le=1e7)] = 50.0

    def target_for(self, scenario: Scenario) -> Target:
        if self.target:
            return self.target
        return Target() if _all_have_thresholds(scenario) else Target(kind="ber", rate=GRADUAL_BER)

    def ber_for(self, scenario: Scenario) -> float:
        """The target as a BER. A frame error is taken to be one wrong bit."""
        target = self.target_for(scenario)
        if target.kind == "ber":
            return target.rate
        return target.rate / max(_message_bits(scenario), 1)


class Allocation(Model):
    """`scenario` has the powers and the SNR. That is DE's, or the measured `requirement`'s."""

    scenario: Scenario
    requirement: Requirement | None = None
    ber: float | None = None

    def summary(self) -> str:
        scenario, measured = self.scenario, self.requirement
        powers_db = 10 * np.log10(scenario.powers)
        levels = len(set(powers_db.round(3)))
        powers = "equal powers"
        if levels > 1:
            powers = f"{levels} levels of power over {np.ptp(powers_db):.1f} dB"
        at = f"at SNR {scenario.snr_db:g} dB (Eb/N0 {scenario.ebn0_db(scenario.snr_db):.2f} dB)"
        if measured:
            how = f"{measured.outcome} on {measured.frames:,} frames"
            return f"with {powers}, these codes work {at}. {measured.headline()}, {how}"
        model = "density evolution" if scenario.has_decoders else "the EXIT estimate"
        result = "decode" if self.ber is None else f"reach BER {power_of_ten(self.ber)}"
        ideal = " and for the ideal receiver" if differences(scenario) else ""
        return f"with {powers}, very long codes {result} {at}, by {model}{ideal}"


def simulated_length(scenario: Scenario) -> int | None:
    """The length of the frames that judge a candidate; `None` if density evolution alone must."""
    length = scenario.frame_length() if scenario.has_decoders else None
    if length is None and scenario.fades_slowly:
        raise InputError("fading", f"{NO_THRESHOLD}. So give the scenario a length")
    return length


def interference_margins(scenario: Scenario) -> list[float]:
    """For each candidate, the share by which its search overrates the interference."""
    if simulated_length(scenario) is None:
        return list(_LONG_MARGINS)
    root_bits = math.sqrt(_message_bits(scenario))
    return [min(margin / root_bits, _LARGEST_MARGIN_FACTOR * margin) for margin in _SHORT_MARGINS]


def candidate(
    scenario: Scenario, options: AllocationOptions, interference_margin: float
) -> Allocation | None:
    """The allocation that the search finds with this margin; `None` if no SNR will do.

    If frames are to be simulated, its SNR is only the recursion's guess.
    """
    ber = options.ber_for(scenario)
    powers = search_powers(scenario, ber, interference_margin, options.spread_db, options.levels)
    changed = with_powers(scenario, powers.powers_db)
    snr_db: float | None = powers.snr_db
    if not simulated_length(scenario):
        snr_db = least_snr_db(changed, ber, guess_db=powers.snr_db)
    return _allocation(changed, snr_db, ber)


def rival_powers(scenario: Scenario, options: AllocationOptions) -> list[Scenario]:
    """What an allocation must not lose to: equal powers, and the present ones if it has no limits.

    The options' limits are on each layer's received power. So under limits, equal powers are a
    rival only if all users have the same layers and channel.
    """
    equal = with_powers(scenario, powers_db=np.zeros(len(scenario.users)))
    if options.spread_db is None and options.levels is None:
        present = scenario.replace(path=None)
        return [equal] if np.allclose(equal.powers, present.powers) else [equal, present]
    are_alike = len({(user.layers, user.channel) for user in scenario.users}) == 1
    return [equal] if are_alike else []


def rival(scenario: Scenario, options: AllocationOptions) -> Allocation | None:
    """The scenario's own powers as a candidate; `None` if no SNR will do even in long frames."""
    ber, limit_db = options.ber_for(scenario), scenario.shannon_limit_db()
    snr_db = limit_db if scenario.fades_slowly else least_snr_db(scenario, ber, limit_db)
    return _allocation(scenario, snr_db, ber)


def _allocation(scenario: Scenario, snr_db: float | None, ber: float) -> Allocation | None:
    if snr_db is None or snr_db > MAX_SNR_DB:
        return None
    reached_ber = None if _all_have_thresholds(scenario) else ber
    return Allocation(scenario=at_least(scenario, snr_db), ber=reached_ber)


def finished(allocation: Allocation) -> Allocation:
    """The allocation with a path that gives the codes' rates, at an SNR that DE agrees with."""
    scenario = allocation.scenario
    if allocation.requirement and not scenario.fades_slowly:
        scenario = _raised_to_threshold(scenario)
    path = path_toward(scenario, scenario.code_rates() / scenario.data_share)
    return allocation.replace(scenario=scenario.replace(path=path))


def _raised_to_threshold(scenario: Scenario) -> Scenario:
    """The scenario at its DE threshold, if that lies a little above its SNR; else as it is."""
    system = System.of(scenario.channel(), scenario.codes(), scenario.repeats)
    have_thresholds = all(code.is_sharp for code in system.codes)
    if not have_thresholds or evolve_densities(system, scenario.snr_db).converged:
        return scenario
    threshold_db = least_snr_db(scenario, GRADUAL_BER, guess_db=scenario.snr_db)
    if threshold_db is not None and threshold_db < scenario.snr_db + _MOST_RAISE_DB:
        return at_least(scenario, min(threshold_db, MAX_SNR_DB))
    return scenario


def refusal(scenario: Scenario, options: AllocationOptions) -> InputError:
    """The error for when no candidate works, which says what to change."""
    limits = []
    if options.spread_db is not None:
        limits.append("spread")
    if options.levels is not None:
        limits.append("levels")
    remedy = f"allow more {' or '.join(limits)}, " if limits else ""
    return InputError(
        "users",
        f"no powers let these {len(scenario.users)} users carry {scenario.code_rates().sum():.3g} "
        f"bits below {MAX_SNR_DB:g} dB; {remedy}use more repetition, or fewer users or layers",
    )


def with_powers(scenario: Scenario, powers_db: np.ndarray) -> Scenario:
    """The scenario with these powers, and the default path."""
    powers = [10 ** (power_db / 10) for power_db in powers_db.tolist()]
    return scenario.replace(users=users_at(scenario, powers), path=None)


def at_least(scenario: Scenario, snr_db: float) -> Scenario:
    """The scenario at the next hundredth of a dB above `snr_db`, or at the highest SNR allowed."""
    return scenario.replace(snr_db=min(math.ceil(100 * snr_db + 0.01) / 100, MAX_SNR_DB))


def _all_have_thresholds(scenario: Scenario) -> bool:
    return all(code.is_sharp for code in scenario.codes())


def _message_bits(scenario: Scenario) -> float:
    """The message bits in the median user's codeword."""
    rates = scenario.code_rates() / scenario.data_share / scenario.channel().code_bits
    return float(np.median(rates)) * (scenario.frame_length() or _NOMINAL_LENGTH)
