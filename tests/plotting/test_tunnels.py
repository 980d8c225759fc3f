import numpy as np
import pytest

from idma_core import Scenario, User, load_preset, threshold
from idma_core.analysis import decoders_of, evolved_curves, path_taken, tunnel
from idma_core.plotting.for_print import sheet_of
from idma_core.plotting.tunnels import tunnel_figure
from idma_core.theory import sic_path

PAIR = Scenario(snr_db=0, users=[User(power=power, code="(3,6)", repeat=2) for power in (1, 2)])


def titles(figure):
    return [note["text"] for note in figure["layout"]["annotations"]]


def is_hatched(figure):
    return any(trace.get("legendgroup") == "Blocked tunnel" for trace in figure["data"])


def test_the_dec_curve_of_de_drops_at_the_published_threshold():
    alone = Scenario(snr_db=0, users=[User(power=1, code="(3,6)")])
    curve = evolved_curves(decoders_of(alone, [0])).by_user(alone, [0])[0]
    assert curve.threshold == pytest.approx(0.881**-2, rel=0.006)  # Ryan and Lin's σ*
    assert (np.diff(curve.mse) <= 0).all() and curve.mse[-1] == 0


def test_the_tunnels_of_the_path_taken_open_at_the_threshold_of_de():
    curves = evolved_curves(decoders_of(PAIR, [0, 1])).by_user(PAIR, [0, 1])
    threshold_db = threshold(PAIR).threshold_db
    for offset_db in (-0.3, 0.3):
        scenario = PAIR.replace(snr_db=threshold_db + offset_db)
        verdict = threshold(scenario)
        taken = scenario.replace(path=path_taken(verdict.trajectory))
        least_db = min(tunnel(taken, user, curves[user]).width_db for user in (0, 1))
        assert (least_db > 0) == (offset_db > 0)
        figure = tunnel_figure(scenario, [0, 1], verdict, curves)
        assert is_hatched(figure) == any("stops" in title for title in titles(figure))
        assert is_hatched(figure) == (offset_db < 0)


def test_a_blocked_drawn_path_is_shown_only_when_it_is_chosen():
    scenario = load_preset("case-1").replace(snr_db=1, path=sic_path([0, 1, 2]))
    verdict = threshold(scenario, model="exit")
    taken = tunnel_figure(scenario, [0, 1, 2], verdict, {})
    assert verdict.decodes and not is_hatched(taken)
    assert [panel.title for panel in sheet_of(taken).panels] == titles(taken)
    drawn = tunnel_figure(scenario, [0, 1, 2], verdict, {}, along_drawn_path=True)
    assert is_hatched(drawn) and "blocked by" in titles(drawn)[0]
