"""What designs and allocations promise."""

import numpy as np

from idma_core import InputError, allocate, design, threshold

from ..case import Case, NotApplicable, expect, need

_MOST_USERS = 3
_GRID_DB = 0.11  # powers are allocated in steps of 0.1 dB


def designs_decode(case: Case) -> None:
    """Fitted codes decode at the scenario's SNR, below capacity, with the degrees allowed."""
    scenario, options = case.ideal.replace(length=None), case.design
    need(len(scenario.users) <= _MOST_USERS and not scenario.fades_slowly)
    scenario = scenario.replace(users=[user.replace(code=None) for user in scenario.users])
    try:
        designed = design(scenario, fit=True, **options)
    except InputError:
        raise NotApplicable from None
    verdict = threshold(designed.replace(snr_db=designed.snr_db - options["margin_db"]))
    expect(verdict.decodes, f"the design needs {verdict.threshold_db} dB")
    expect(designed.code_rates().sum() < designed.sum_capacity(), "the design exceeds capacity")
    degrees = {int(degree) for code in designed.ensembles() for degree in code.variable_degrees}
    allowed = set(options["degrees"] or degrees)
    expect(degrees <= allowed and max(degrees) <= options["max_degree"], f"degrees {degrees}")
    if options["repeat"] == "keep":
        expect(designed.repeats == scenario.repeats, "the repetitions were not kept")


def allocations_decode(case: Case) -> None:
    """The allocated powers decode at the SNR that comes with them, within the limits given."""
    scenario, limits = case.ideal.replace(length=None), case.allocation
    need(scenario.has_decoders and not scenario.fades_slowly)
    need(not any(code.own_length for code in scenario.codes()))
    need(len(scenario.users) <= 2 * _MOST_USERS)
    try:
        allocated = allocate(scenario, **limits)
    except InputError:
        raise NotApplicable from None
    verdict = threshold(allocated)
    if verdict.sharp:
        expect(verdict.decodes, f"at {allocated.snr_db} dB, they need {verdict.threshold_db} dB")
    else:
        expect(verdict.ber < 1.1e-4, f"at {allocated.snr_db} dB, the BER is {verdict.ber}")
    if not scenario.users[0].channel:
        layers_db = 10 * np.log10([user.power / user.layers for user in allocated.users])
        levels = len(set((layers_db - layers_db.min()).round(1)))
        expect(levels <= (limits["levels"] or levels), f"there are {levels} levels")
        spread_db = np.ptp(layers_db)
        expect(spread_db <= (limits["spread_db"] or 99) + _GRID_DB, f"they span {spread_db} dB")
