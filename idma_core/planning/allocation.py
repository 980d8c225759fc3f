"""Powers for given codes: candidates from the recursion, which DE or simulation then judges."""

import math
from typing import Annotated

import numpy as np
from pydantic import Field

from ..analysis.wording import NO_THRESHOLD, power_of_ten
from ..code_design.matching import path_toward
from ..errors import InputError
from ..evolution.density import evolve_densities
from ..evolution.system import System
from ..model import Count, Model, Number
from ..scenario import MAX_SNR_DB, Scenario
from ..simulation.search.requirement import Requirement
from ..simulation.search.target import Target
from .decoders import GRADUAL_BER, least_snr_db
from .power_search import MOST_SPREAD_DB, search_powers

_LONG_WARINESS = (-0.06, -0.03, 0.0)  # few interferers are kinder than their mean variance says
_SHORT_WARINESS = (0.5, 2.0, 4.0)  # over √k


class AllocationOptions(Model):
    """The most that a layer's received powers may `spread_db`, and the most distinct `levels`.

    With a length, `seconds` of CPU time go to simulation. The `target` is then FER 0.01, or BER
    1e-4 for codes without a threshold; those aim at that BER in very long frames too.
    """

    spread_db: Annotated[Number, Field(ge=0, le=MOST_SPREAD_DB)] | None = None
    levels: Annotated[Count, Field(ge=1, le=256)] | None = None
    target: Target | None = None
    seconds: Annotated[Number, Field(gt=0, le=1e7)] = 50.0

    def target_for(self, scenario: Scenario) -> Target:
        sharp = all(code.is_sharp for code in scenario.codes())
        return self.target or (Target() if sharp else Target(kind="ber", rate=GRADUAL_BER))

    def ber_for(self, scenario: Scenario) -> float:
        target = self.target_for(scenario)
        return (
            target.rate if target.kind == "ber" else target.rate / max(_message_bits(scenario), 1)
        )


class Allocation(Model):
    """`scenario` has the powers and the SNR. That is DE's, or the measured `requirement`'s."""

    scenario: Scenario
    requirement: Requirement | None = None
    ber: float | None = None

    def summary(self) -> str:
        scenario, found = self.scenario, self.requirement
        powers_db = 10 * np.log10(scenario.powers)
        levels = len(set(powers_db.round(3)))
        powers = (
            f"{levels} levels of power over {np.ptp(powers_db):.1f} dB"
            if levels > 1
            else "equal powers"
        )
        at = f"at SNR {scenario.snr_db:g} dB (Eb/N0 {scenario.ebn0_db(scenario.snr_db):.2f} dB)"
        if found:
            how = f"{found.outcome} on {found.frames:,} frames"
            return f"with {powers}, these codes work {at}. {found.headline()}, {how}"
        model = "density evolution" if scenario.has_decoders else "the EXIT estimate"
        result = "decode" if self.ber is None else f"reach BER {power_of_ten(self.ber)}"
        return f"with {powers}, very long codes {result} {at}, by {model}"


def simulated_length(scenario: Scenario) -> int | None:
    """`None` if density evolution alone must judge."""
    length = scenario.frame_length() if scenario.has_decoders else None
    if length is None and scenario.fades_slowly:
        raise InputError("fading", f"{NO_THRESHOLD}. So give the scenario a length")
    return length


def warinesses(scenario: Scenario) -> list[float]:
    """One for each candidate."""
    if simulated_length(scenario) is None:
        return list(_LONG_WARINESS)
    return [min(own / math.sqrt(_message_bits(scenario)), 0.1 * own) for own in _SHORT_WARINESS]


def candidate(scenario: Scenario, options: AllocationOptions, wariness: float) -> Allocation | None:
    """For a length, its SNR is only the recursion's guess."""
    ber = options.ber_for(scenario)
    found = search_powers(scenario, ber, wariness, options.spread_db, options.levels)
    changed = with_powers(scenario, found.powers_db)
    snr_db = (
        found.snr_db if simulated_length(scenario) else least_snr_db(changed, ber, found.snr_db)
    )
    if snr_db is None or snr_db > MAX_SNR_DB:
        return None
    sharp = all(code.is_sharp for code in scenario.codes())
    return Allocation(scenario=at_least(changed, snr_db), ber=None if sharp else ber)


def finished(allocation: Allocation) -> Allocation:
    """With a path that gives the codes' rates. After a simulation, DE must agree."""
    scenario = allocation.scenario
    if allocation.requirement and not scenario.fades_slowly:
        system = System.of(scenario.channel(), scenario.codes(), scenario.repeats)
        sharp = all(code.is_sharp for code in system.codes)
        if sharp and not evolve_densities(system, scenario.snr_db).converged:
            snr_db = least_snr_db(scenario, GRADUAL_BER, scenario.snr_db)
            scenario = (
                at_least(scenario, min(snr_db or 0, MAX_SNR_DB))
                if snr_db and snr_db < scenario.snr_db + 1
                else scenario
            )
    return allocation.replace(
        scenario=scenario.replace(path=path_toward(scenario, scenario.code_rates()))
    )


def refusal(scenario: Scenario, options: AllocationOptions) -> InputError:
    limits = [
        name
        for name, value in (("spread", options.spread_db), ("levels", options.levels))
        if value is not None
    ]
    remedy = f"allow more {' or '.join(limits)}, " * bool(limits)
    return InputError(
        "users",
        f"no powers let these {len(scenario.users)} users carry {scenario.code_rates().sum():.3g} "
        f"bits below {MAX_SNR_DB:g} dB; {remedy}use more repetition, or fewer users or layers",
    )


def with_powers(scenario: Scenario, powers_db: np.ndarray) -> Scenario:
    pairs = zip(scenario.users, powers_db.tolist(), strict=True)
    users = [user.replace(power=float(f"{10 ** (level / 10):.5g}")) for user, level in pairs]
    return scenario.replace(users=users, path=None)


def at_least(scenario: Scenario, snr_db: float) -> Scenario:
    return scenario.replace(snr_db=min(math.ceil(100 * snr_db + 0.01) / 100, MAX_SNR_DB))


def _message_bits(scenario: Scenario) -> float:
    """In a typical user's codeword."""
    rates = scenario.code_rates() / scenario.channel().code_bits
    return float(np.median(rates)) * (scenario.frame_length() or 10_000)
