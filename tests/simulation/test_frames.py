import json

import numpy as np
import pytest
from scipy.stats import norm

from idma_core import Ensemble, InputError, Scenario, User, load_preset
from idma_core.analysis import de_verdict
from idma_core.codes.graph import TannerGraph
from idma_core.codes.kinds.matrix_code import MatrixCode
from idma_core.simulation import FrameBatch, PointTally, SimulationSettings, run_frames, simulate

REGULAR = Ensemble(variable={3: 1}, check={6: 1})
ALONE = Scenario(snr_db=0, users=[User(power=1, code=REGULAR)])


def summaries(scenario, **settings):
    return [tally.summary() for tally in simulate(scenario, SimulationSettings(**settings))]


@pytest.mark.parametrize("modulation", ["qpsk", "bpsk"])
def test_the_regular_code_turns_at_its_published_threshold(modulation):
    """σ* = 0.881, or 1.10 dB (Ryan and Lin, Channel Codes)."""
    scenario = ALONE.replace(modulation=modulation)
    below, above = summaries(scenario, snr_db=[0.9, 1.35], length=50_000, frames=2, iterations=100)
    assert (below["fer"], above["ber"]) == (1, 0)


@pytest.mark.long
@pytest.mark.parametrize(
    ("preset", "length", "fails", "decodes"),
    [("case-1", 100_000, 0.3, 1.0), ("high-rate", 30_000, 5.3, 6.3)],
)
def test_the_papers_codes_turn_where_density_evolution_says(preset, length, fails, decodes):
    settings = {"snr_db": [fails, decodes], "length": length, "frames": 1, "iterations": 500}
    below, above = summaries(load_preset(preset), **settings)
    assert below["ber"] > 0.05
    assert above["ber"] < 1e-4


@pytest.mark.parametrize("snr_db", [-30, -15])
def test_a_hopeless_channel_gives_each_user_its_uncoded_error_rate(snr_db):
    users = [User(power=1, code=REGULAR), User(power=9, layers=2, code=REGULAR)]
    (point,) = summaries(Scenario(snr_db=0, users=users), snr_db=[snr_db], length=5000, frames=40)
    power = np.array([0.1, 0.45])
    snr = power / (1 - power + 10 ** (-snr_db / 10))
    assert point["ber_by_user"] == pytest.approx(norm.sf(np.sqrt(snr)), abs=0.005)
    assert point["bits_by_user"] == [100_000, 200_000]


def test_no_errors_at_60_db():
    (point,) = summaries(load_preset("case-1"), snr_db=[60], length=2000, frames=5)
    assert point["bit_errors"] == 0


def test_256_users_share_one_channel():
    """The strong users decode, one after another. The weakest are below the noise."""
    users = [User(power=4.0 ** max(k - 244, 0), code=REGULAR) for k in range(256)]
    scenario = Scenario(snr_db=0, users=users)
    (point,) = summaries(scenario, snr_db=[60], length=500, frames=1, iterations=80)
    assert point["ber_by_user"][-5:] == [0] * 5
    assert np.mean(point["ber_by_user"][:245]) == pytest.approx(0.48, abs=0.02)


def test_counts_do_not_depend_on_the_batches():
    settings = SimulationSettings(snr_db=[2.0], length=576, frames=5000, frame_errors=9, seed=4)
    (whole,) = simulate(ALONE, settings)
    assert whole.frame_errors == 9 and 100 < whole.frames < 5000
    for size in (1, 37, 1000):
        tally = PointTally.empty(ALONE, 2.0)
        while not tally.finished(settings):
            batch = run_frames(ALONE, settings, 0, tally.frames, size)
            tally = tally.add(FrameBatch.parse(json.loads(batch.model_dump_json())), settings)
        assert tally.replace(cpu_seconds=0) == whole.replace(cpu_seconds=0)


def test_seed_point_and_frame_each_change_the_noise():
    settings = SimulationSettings(snr_db=[-5, -5], length=576, iterations=2)

    def errors(settings, point, first):
        return tuple(run_frames(ALONE, settings, point, first, 8).bit_errors.values())

    reseeded = settings.replace(seed=2)
    runs = [(settings, 0, 0), (settings, 1, 0), (settings, 0, 56), (reseeded, 0, 0)]
    assert len({errors(*run) for run in runs}) == 4


def matrix_scenario(matrix):
    code = MatrixCode.from_graph(TannerGraph.from_matrix(matrix))
    return Scenario(snr_db=0, modulation="bpsk", users=[User(power=1, code=code)])


def test_a_repetition_code_gains_nothing_in_ebn0_and_detects_no_error():
    """Its matrix has an empty row, so its shape suggests a rate of 0 where it is 1/3."""
    scenario = matrix_scenario([[1, 1, 0], [0, 1, 1], [0, 0, 0]])
    (point,) = summaries(scenario, snr_db=[-3], frames=20_000)
    uncoded = norm.sf(np.sqrt(2 * 10 ** (scenario.ebn0_db(-3) / 10)))
    assert point["ber_interval"][0] < uncoded < point["ber_interval"][1]
    assert point["bits"] == 20_000
    assert 0.5 * point["frame_errors"] < point["undetected_errors"] <= point["frame_errors"]


def test_a_matrix_fixes_the_length():
    short, long = (matrix_scenario(np.ones((1, n))) for n in (4, 5))
    with pytest.raises(InputError, match="the codes' own, 4"):
        summaries(short, snr_db=[0], length=100)
    with pytest.raises(InputError, match=r"user 2.*sends 5 bits, but user 1's sends 4"):
        summaries(short.replace(users=short.users + long.users), snr_db=[0])


@pytest.mark.long
def test_the_measured_path_is_that_of_density_evolution():
    scenario = load_preset("high-rate").replace(snr_db=9)
    (tally,) = simulate(scenario, SimulationSettings(snr_db=[9], length=30_000, frames=1))
    predicted = de_verdict(scenario).trajectory
    assert tally.path.mse[0] == (1, 1, 1)
    assert max(tally.path.mse[-1]) < 1e-3
    # DE's first iteration runs before any message reaches the checks.
    assert np.array(tally.path.mse[:10]) == pytest.approx(np.array(predicted.mse[:10]), abs=0.03)
