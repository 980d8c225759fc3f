import numpy as np
import pytest
from scipy.stats import binomtest

from idma_core import InputError, MatrixCode, NrCode, Scenario, User, WifiCode, simulate, threshold
from idma_core.codes.kinds.wifi import LENGTHS, RATES
from idma_core.simulation import simulated_matrix


def alone(code, repeat=1):
    return Scenario(snr_db=0, users=[User(power=1, code=code, repeat=repeat)])


@pytest.mark.parametrize(
    ("n", "snr_db", "fer", "frames"),
    [
        (128, 1, 0.49, 1500),
        (128, 2, 0.15, 1500),
        (1000, 1.5, 0.074, 2000),
        (1000, 2, 0.0028, 5000),
        (8000, 1, 0.42, 150),
    ],
)
def test_the_5g_frame_error_rates_that_sionna_publishes(n, snr_db, fer, frames):
    (point,) = simulate(alone(NrCode(k=n // 2, n=n)), snr_db, frames=frames, iterations=20).points
    assert point["bits"] == frames * n // 2
    assert binomtest(point["frame_errors"], frames, fer).pvalue > 0.005


@pytest.mark.parametrize(
    ("k", "n", "graph", "size"),
    [
        (12, 24, 2, 2),
        (192, 210, 2, 32),
        (193, 400, 2, 26),
        (304, 360, 2, 40),
        (308, 400, 2, 40),
        (309, 400, 1, 15),
        (600, 1200, 2, 72),
        (3824, 6000, 2, 384),
        (3840, 7648, 2, 384),
        (3841, 7648, 1, 176),
        (3840, 15360, 2, 384),
        (8448, 9000, 1, 384),
    ],
)
def test_the_base_graph_and_lifting_of_ts_38_212(k, n, graph, size):
    assert (NrCode(k=k, n=n).base_graph, NrCode(k=k, n=n).lifting) == (graph, size)


def test_a_run_of_release_0_2_keeps_its_base_graph():
    """Two columns of Z bits are never sent. Z is 14 on base graph 1, and 40 on base graph 2."""
    scenario = alone(NrCode(k=300, n=400))
    old, new = (simulated_matrix(scenario, 0, 400, 1, graphs) for graphs in (2, 3))
    assert (old.punctured[0], new.punctured[0]) == ((0, 28), (0, 80))
    edges = [simulate(scenario, -9, frames=1, iterations=1, graphs=x).points[0] for x in (2, 3)]
    assert [own["edge_iterations"] for own in edges] == [old.graph.edge_count, new.graph.edge_count]


@pytest.mark.parametrize("seed", range(12))
def test_any_5g_code_sends_n_bits_and_decodes_k(seed):
    rng = np.random.default_rng(seed)
    k = int(np.exp(rng.uniform(np.log(12), np.log(3000))))
    code = NrCode(k=k, n=int(k * np.exp(rng.uniform(0.2, 3))))
    realised = code.realise(code.n, rng)
    graph, copies = realised.graph, realised.copies
    assert (copies.sum(), len(realised.info_bits), graph.edge_count) == (
        code.n,
        k,
        code.edge_count(code.n),
    )
    assert not copies[: 2 * code.lifting].any()
    assert (
        np.ptp(copies[2 * code.lifting :]) <= 1 and (np.diff(copies[2 * code.lifting :]) <= 0).all()
    )
    types = code.edge_types()
    assert types.nodes @ types.copies * graph.length == pytest.approx(code.n)
    snr_db = 10 * np.log10(code.rate) + 13
    (point,) = simulate(alone(code), snr_db, frames=20).points
    assert (point["bits"], point["bit_errors"]) == (20 * k, 0)


@pytest.mark.long
def test_edge_types_of_a_shortened_wrapped_code_predict_its_long_frames():
    scenario = alone(NrCode(k=3500, n=24_000), repeat=2)
    needed = threshold(scenario).threshold_db
    below, above = simulate(scenario, [needed - 0.3, needed + 0.5], frames=8).points
    assert below["fer"] > 0.8 and above["fer"] == 0


@pytest.mark.parametrize("n", LENGTHS)
@pytest.mark.parametrize("rate", RATES)
def test_every_wifi_code_has_its_rate_and_decodes(n, rate):
    code = WifiCode(n=n, rate=rate)
    assert Scenario.parse(alone(code).to_json()).to_json()["users"][0]["code"] == {
        "standard": "wifi",
        "n": n,
        "rate": rate,
    }
    matrix = simulated_matrix(alone(code), 0, n, 1)
    assert isinstance(matrix, MatrixCode) and matrix.rate == pytest.approx(code.rate)
    limit_db = alone(code).shannon_limit_db()
    below, above = simulate(alone(code), [limit_db, limit_db + 5], frames=20).points
    assert below["fer"] > 0.8 and above["fer"] == 0


@pytest.mark.parametrize(
    ("code", "cause"),
    [
        ({"standard": "5g-nr", "k": 11, "n": 100}, "code.k.*12 to 8,448"),
        ({"standard": "5g-nr", "k": 100, "n": 100}, "code.n.*from 106"),
        ({"standard": "5g-nr", "k": 4000, "n": 20000}, "several blocks"),
        ({"standard": "wifi", "n": 648, "rate": "1/3"}, "1/2, 2/3, 3/4, 5/6"),
        ({"standard": "lte", "k": 40, "n": 120}, "'5g-nr' or 'wifi'"),
    ],
)
def test_sizes_outside_the_standards_are_refused(code, cause):
    with pytest.raises(InputError, match=cause):
        Scenario.parse({"snr_db": 0, "users": [{"power": 1, "code": code}]})
