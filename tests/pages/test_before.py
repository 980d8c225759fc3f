"""The line that sets an answer beside the one before."""

import pytest

from idma_core import Scenario, User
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
