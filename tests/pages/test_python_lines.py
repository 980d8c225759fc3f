import pytest

from idma_core import InputError, Scenario, User, load_preset, threshold
from pages.python_lines import python_lines
from pages.workspace import Workspace

TYPED = Scenario(
    snr_db=3,
    name='it\'s "mine"\n',
    users=[User(power=1, code="(3,6)", repeat=4)] * 3 + [User(power=2, code="(3,6)", repeat=2)],
)


def run(lines):
    names = {}
    exec(lines.replace("idma.plot(", "dict(drawn="), names)
    return names


def test_the_lines_of_a_verdict_give_the_same_scenario_and_verdict():
    names = run(python_lines(Workspace(scenario=TYPED), "loss-plot", None))
    assert names["scenario"] == TYPED and names["answer"] == threshold(TYPED)


def test_a_length_is_measured_for_the_target_and_a_large_matrix_comes_from_a_file():
    scenario = load_preset("short-2048").replace(snr_db=3)
    workspace = Workspace(scenario=scenario, view={"target": {"kind": "bler", "rate": 0.1}})
    lines = python_lines(workspace, "loss-plot", None)
    assert "idma.required(scenario, bler=0.1, seconds=60.0)" in lines
    assert "idma.load_scenario('scenario.json')" in lines


def test_a_plot_without_a_result_says_so():
    with pytest.raises(InputError, match="no run"):
        python_lines(Workspace(scenario=TYPED), "ber-plot", None)


def test_the_lines_name_the_plots_own_figure_and_say_which_choices_they_leave_out():
    workspace = Workspace(scenario=TYPED, view={"tunnel_path": "drawn"})
    assert "this draws the path taken" in python_lines(workspace, "tunnel-plot", None)
    assert "figure='layers'" in python_lines(workspace, "layer-curve-plot", None)
    for plot_id in ("layer-rate-plot", "trajectory-field"):
        with pytest.raises(InputError, match="no Python call"):
            python_lines(workspace, plot_id, None)
