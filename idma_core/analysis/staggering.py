"""Powers at which given codes decode one after another, when they cannot decode together."""

import math

import numpy as np

from ..errors import InputError
from ..evolution.curves import code_curve
from ..scenario import MAX_SNR_DB, Scenario
from ..theory.path import sic_path

MARGIN_DB = 0.5  # covers the EXIT model's optimism, and some of a finite length


def stagger_powers(scenario: Scenario) -> Scenario:
    """Each user gets what its code needs against the noise and all who are weaker now."""
    if any(user.channel for user in scenario.users):
        raise InputError("users", "powers are staggered for one antenna only; design codes")
    order, floor = np.argsort(scenario.powers, kind="stable").tolist(), 1.0
    users = list(scenario.users)
    for k in order:
        snr = code_curve(scenario.codes()[k], users[k].repeat).threshold * 10 ** (MARGIN_DB / 10)
        room = 1 - snr * (users[k].layers - 1)
        if room <= 0:
            raise InputError(f"users[{k}].layers", "drown one another at any power; use fewer")
        users[k] = users[k].replace(power=float(f"{floor * snr * users[k].layers / room:.3g}"))
        floor += users[k].power
        if floor > 10 ** (MAX_SNR_DB / 10):
            raise InputError("users", f"that would take over {MAX_SNR_DB:g} dB; design codes")
    snr_db = math.ceil(100 * math.log10(floor - 1)) / 10
    return scenario.replace(users=users, snr_db=snr_db, path=sic_path(order[::-1]))
