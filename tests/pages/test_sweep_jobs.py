"""Which of a browser's sweeps the form on Plan shows. No sweep is run."""

import pytest

from idma_core import Fading, Scenario, User, load_preset
from idma_core.jobs import local_store
from pages.edits import apply_edit
from pages.edits import sweeps as sweep_edits
from pages.sweep_form import SweepForm
from pages.widgets import jobs, sweep_jobs
from pages.workspace import View, Workspace


@pytest.fixture(autouse=True)
def store_without_workers(monkeypatch):
    monkeypatch.setattr(jobs, "browser_id", lambda: "a" * 32)
    for module in (jobs, sweep_jobs, sweep_edits):
        monkeypatch.setattr(module, "served_store", local_store)


def started(**form):
    scenario = load_preset("two-users").replace(length=2048)
    view = View(sweep=SweepForm(find="required", **form))
    return apply_edit(Workspace(scenario=scenario, view=view), {"op": "run_sweep"}).workspace


def job_on_show(workspace):
    form = workspace.sweep_form
    usual, _ = sweep_jobs.usual_values(workspace, form, form.key)
    found = sweep_jobs.find_job(workspace, form, sweep_jobs.settings_of(workspace, form, usual))
    return found[0] if found else None


def cleared(workspace, field):
    return apply_edit(workspace, {"op": "set_sweep", "key": field, "text": ""}).workspace


@pytest.mark.parametrize(
    ("field", "form"),
    [
        ("values", {"key": "users", "values": "3, 5"}),
        ("values", {"key": "length", "values": "1000, 3000"}),
        ("family_values", {"key": "users", "family_key": "repeat", "family_values": "3, 5"}),
    ],
)
def test_a_sweep_of_typed_values_does_not_stand_for_the_usual_ones(field, form):
    workspace = started(**form)
    assert job_on_show(workspace)
    assert job_on_show(cleared(workspace, field)) is None


def test_the_usual_values_may_have_been_typed():
    workspace = started(key="repeat", values="1, 2, 3, 4, 6, 8")
    assert job_on_show(cleared(workspace, "values"))


def test_a_sweep_stays_on_show_when_one_of_its_points_moves_the_usual_values():
    workspace = started(key="length")
    job = job_on_show(workspace)
    click = {"op": "open_sweep_point", "job": job.id, "values": {"length": 512}}
    opened = apply_edit(workspace, click).workspace
    assert opened.scenario.length == 512
    assert job_on_show(opened).id == job.id


MIXED = Scenario(snr_db=3, users=[User(power=1, code=code) for code in ("(3,6)", "5g k=40 n=200")])
PILOTED = Scenario(
    snr_db=3, users=MIXED.users[:1], fading=Fading(model="rayleigh", coherence="frame"), pilots=500
)


@pytest.mark.parametrize(
    ("scenario", "find", "values", "length"),
    [(MIXED, "users", {"repeat": 2, "users": 2}, 200), (PILOTED, "ber", {"repeat": 2}, 10_000)],
)
def test_a_click_opens_the_scenario_that_is_simulated(scenario, find, values, length):
    form = SweepForm(find=find, key="repeat", values="2", baselines=False)
    view = View(sweep=form, snr_unit="ebn0", target={"kind": "ber"})
    workspace = apply_edit(Workspace(scenario=scenario, view=view), {"op": "run_sweep"}).workspace
    job = job_on_show(workspace)
    simulated = next(local_store().open(job).tasks()).call.args[0].args[0]
    click = {"op": "open_sweep_point", "job": job.id, "values": values}
    opened = apply_edit(workspace, click).workspace
    assert (opened.scenario, opened.scenario.length) == (simulated, length)
    assert job_on_show(opened).id == job.id
