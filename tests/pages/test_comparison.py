"""The baseline of 5G codes with the same rates."""

import pytest

from idma_core import InputError, NrCode, load_preset
from idma_core.jobs.kinds.baseline import Choice
from idma_core.jobs.work import run_here
from pages.edits import apply_edit, comparison
from pages.widgets.shared_results import Answer
from pages.workspace import Workspace, decode_link, encode_link
from tests.pages.test_edits import after

WITH_5G = {"op": "compare_with", "text": "5g-alike"}


@pytest.fixture(autouse=True)
def first_choice_is_stored(monkeypatch):
    monkeypatch.setattr(comparison, "ask_result", lambda *_: Answer(Choice(index=0)))


@pytest.fixture
def jobs_run_at_once(monkeypatch, first_choice_is_stored):
    def ask_result(kind, scenario, settings):
        run_here(job := kind(scenario, settings))
        return Answer(job.result)

    monkeypatch.setattr(comparison, "ask_result", ask_result)


def test_5g_codes_of_the_same_rates_count_a_trellis_tail():
    workspace = after(
        {"op": "set_user_count", "text": "2"}, WITH_5G, preset="classic-convolutional"
    )
    assert workspace.compared.code_rates() == pytest.approx(workspace.scenario.code_rates())


def test_the_5g_rival_keeps_rates_and_length_and_lives_in_the_link():
    workspace = after(WITH_5G, preset="short-2048")
    assert {code.k for code in workspace.compared.codes()} == {256}
    assert workspace.compared.frame_length() == 2048
    assert decode_link(encode_link(workspace)) == workspace
    with pytest.raises(InputError, match="frame length"):
        after(WITH_5G)


@pytest.mark.long
def test_the_5g_rival_does_not_inherit_layers_and_loses_its_name_with_its_rates(jobs_run_at_once):
    layered = load_preset("two-users").with_codes([NrCode(k=64, n=512)] * 2).with_layers([3, 3])
    workspace = apply_edit(Workspace(scenario=layered), WITH_5G).workspace
    assert [user.layers for user in workspace.compared.users] == [1, 1]
    assert workspace.compared.code_rates() == pytest.approx(layered.code_rates())
    assert workspace.compared.name == "5G codes of the same rates"
    changed = apply_edit(workspace, {"op": "open_preset", "text": "5g"}).workspace
    assert changed.compared.name == ""
