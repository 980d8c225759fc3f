"""The rounds of a design at the present rates, given what its measurements found."""

import pytest

from idma_core import InputError, Scenario, User
from idma_core.code_design.for_length.kept_rates import KeptRates
from idma_core.code_design.for_length.trial import ContestSettings
from tests.plotting.test_answers import requirement

PRESENT = Scenario(snr_db=3, length=64, users=[User(power=1, code="conv(7,5)")])
NEW = PRESENT.with_codes(["5g k=30 n=64"])


def unanswered(outcome):
    return requirement(snr_db=3.0).replace(outcome=outcome, snr_db=None, interval_db=None)


def after_round(contest, new, present):
    """The contest once its open trials have ended with these measurements."""
    trials = []
    for trial in contest.trials:
        if trial.has_ended:
            trials.append(trial)
        elif trial.recipe.family == "present":
            trials.append(trial.replace(requirement=present, has_ended=True))
        else:
            trials.append(trial.replace(scenario=NEW, requirement=new, has_ended=True))
    return contest.replace(trials=trials).advanced()


def played(new, first, confirming):
    """A finished contest, in whose first and last rounds the present codes measure as given."""
    contest = after_round(KeptRates.start(PRESENT, ContestSettings(keep_rates=True)), new, first)
    while not contest.done:
        contest = after_round(contest, new, confirming)
    return contest


def test_present_codes_whose_quick_measurement_ran_out_of_time_can_still_win():
    contest = played(requirement(snr_db=3.0), unanswered("out of time"), requirement(snr_db=2.0))
    assert contest.designed == PRESENT


def test_the_summary_says_if_the_present_codes_were_never_measured():
    out_of_time = unanswered("out of time")
    contest = played(requirement(snr_db=3.0), out_of_time, out_of_time)
    assert contest.summary().endswith("too short to measure the codes before, which may be better")


def test_present_codes_that_no_snr_suits_are_not_measured_again():
    contest = played(requirement(snr_db=3.0), unanswered("unreachable"), confirming=None)
    assert contest.summary().endswith("For the codes before, no SNR is enough")


@pytest.mark.parametrize("outcome", ["out of time", "unreachable"])
def test_a_failure_names_the_time_if_that_ran_out(outcome):
    with pytest.raises(InputError) as refusal:
        played(unanswered(outcome), unanswered(outcome), unanswered(outcome))
    assert ("time ran out" in str(refusal.value)) == (outcome == "out of time")
