"""The line that sets an answer beside the one before."""

import pytest

from idma_core import Scenario, User
from idma_core.analysis import exit_verdict
from pages.match import before
from pages.widgets.shared_results import Answer
from pages.workspace import Workspace
from tests.plotting.test_answers import requirement


def one_user(code, **settings):
    return Scenario(snr_db=5, users=[User(power=1, code=code)], **settings)


def line(scenario, measured=None, verdict=None):
    workspace = Workspace(scenario=scenario, before=scenario)
    (shown,), _ = before.before_and_after(workspace, measured, verdict)
    return shown.children[0].children


@pytest.mark.parametrize(
    ("then", "now", "ending"),
    [
        ("measured", "measured", ""),
        ("searching", "measured", " These are estimates so far."),
        ("measured", "searching", " These are estimates so far."),
    ],
)
def test_the_line_says_if_either_search_still_runs(monkeypatch, then, now, ending):
    earlier = Answer(requirement(snr_db=2.4, outcome=then), pending=then == "searching")
    monkeypatch.setattr(before, "ask_requirement", lambda *_: earlier)
    text = line(one_user("(3,6)", length=200), measured=requirement(snr_db=2.0, outcome=now))
    assert text.endswith(f"That is 0.4 dB less, at the same rates.{ending}")


@pytest.mark.parametrize(("code", "has_threshold"), [("(3,6)", True), ("uncoded", False)])
def test_only_codes_with_a_threshold_are_said_to_have_one(monkeypatch, code, has_threshold):
    scenario = one_user(code)
    verdict = exit_verdict(scenario)
    monkeypatch.setattr(before, "ask_verdict", lambda *_: Answer(verdict))
    text = line(scenario, verdict=verdict)
    assert ("a threshold of" in text) == has_threshold
    assert ("dB for BER 10⁻⁶" in text) != has_threshold


def test_rates_that_only_change_hands_are_not_called_another_sum_rate():
    users = [User(power=1, code="(3,6)"), User(power=1, code="(3,4)")]
    then, now = (Scenario(snr_db=5, users=order) for order in (users, users[::-1]))
    assert before._rate_words(then, now) == ", at the same sum rate, shared differently"
