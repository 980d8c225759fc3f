"""Match's measured answer, in words and on its ladder."""

import json

from plotly.io.json import to_json_plotly

from crosscheck.dashboard import text_of
from idma_core import Scenario, User
from pages.match import answer
from pages.match.models import Models
from pages.widgets.shared_results import Answer
from pages.workspace import View, Workspace
from tests.plotting.test_answers import requirement

TEN = Scenario(snr_db=4, length=200, users=[User(power=1, code="(3,6)", repeat=10)] * 10)


def test_the_headline_is_in_the_unit_that_the_sidebar_shows():
    workspace = Workspace(scenario=TEN, view=View(snr_unit="user_snr"))
    text = text_of(json.loads(to_json_plotly(answer._measured_words(requirement(), workspace))))
    assert "need an SNR per user of −8.00 ± 0.10 dB; you have −6 dB" in text
    assert "That is enough" in text and "The sum SNR needed is 2.00 dB" in text


def test_an_approximation_that_is_only_held_at_the_limit_has_no_rung():
    def rungs(bound_db):
        found = requirement().replace(limit_db=0.0, bound_db=bound_db)
        figure = answer._loss_figure(TEN, Models(Answer(None), Answer(None)), found, {})
        return figure["layout"]["yaxis"]["ticktext"]

    assert rungs(0.5) == ["Shannon limit", "Normal approximation", "Measured"]
    assert rungs(0.0) == ["Shannon limit", "Measured"]
