"""The waterfall shows every measured rate, and exports nothing else as one."""

from idma_core import Scenario, Uncoded, User, simulate
from idma_core.plotting.data import figure_csv
from idma_core.plotting.error_rates import Run, Style, error_figure


def figure_at(snr_db, powers):
    scenario = Scenario(snr_db=0, users=[User(power=p, code=Uncoded()) for p in powers])
    results = simulate(scenario, snr_db, frames=20)
    return results, error_figure([Run("run", scenario, results.tallies)], Style())


def test_the_axis_reaches_down_to_the_best_users_rate():
    results, figure = figure_at(11, [1, 0.03])
    strong, weak = results.points[0]["ber_by_user"]
    assert 10 ** figure["layout"]["yaxis"]["range"][0] < strong < weak / 100


def test_a_point_without_errors_exports_its_snr_and_no_rate():
    _, figure = figure_at([5, 40], [1])
    table = figure_csv({"traces": figure["data"], "columns": ["snr_db", "ber"]})
    header = table.splitlines()[0].split(",")
    assert "No_errors_seen_snr_db" in header and "No_errors_seen_ber" not in header
