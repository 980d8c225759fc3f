import io

import numpy as np
import pytest
from scipy.io import loadmat
from typer.testing import CliRunner

from idma_core import (
    Convolutional,
    Ensemble,
    NrCode,
    Scenario,
    User,
    load_code,
    load_preset,
    simulate,
)
from idma_core.cli import app
from idma_core.code_design import DesignOptions
from idma_core.code_design.for_length.candidates import Recipe, build_candidate
from idma_core.formats import format_bundle, shift_table
from idma_core.simulation import simulated_bundles
from idma_core.simulation.link import build_link
from idma_core.simulation.plan import Plan

MIXED = Scenario(
    snr_db=0,
    length=403,
    users=[
        User(power=1, code=Ensemble(variable={3: 1}, check={6: 1})),
        User(power=1, code=NrCode(k=40, n=201), repeat=2, layers=2),
        User(power=1, code=Convolutional(convolutional=("7", "5")), repeat=3),
    ],
)


def rank(matrix):
    """Over GF(2), by plain elimination."""
    rows = {}
    for row in matrix:
        word = int("".join(map(str, row)), 2)
        while word and word.bit_length() in rows:
            word ^= rows[word.bit_length()]
        if word:
            rows[word.bit_length()] = word
    return len(rows)


def test_a_bundle_has_a_codeword_and_the_simulators_own_interleavers():
    plan = Plan.of(MIXED, 403)
    places = iter(build_link(plan, 5).bank.interleavers.place_of_symbol[:, :403])
    for user, bundle in enumerate(simulated_bundles(MIXED, range(3), 403, 5)):
        npz = np.load(io.BytesIO(format_bundle(bundle, "npz")))
        assert not (npz["H"].astype(int) @ npz["codeword"] % 2).any()
        assert (npz["codeword"][npz["info_bits"]] == npz["message"]).all() and npz["message"].any()
        for interleaver in np.atleast_2d(npz["interleaver"]):
            assert sorted(interleaver) == list(range(403))
            sent = npz["sent_bits"][interleaver]
            simulated = plan.realise(user, 5)
            columns = np.argsort(simulated.places)[next(places)]
            assert (npz["H"][:, sent] == simulated.H.toarray()[:, columns]).all()
        mat = loadmat(io.BytesIO(format_bundle(bundle, "mat")))
        assert (mat["H"].toarray() == npz["H"]).all()
        for name, first in [
            ("info_bits", 1),
            ("sent_bits", 1),
            ("interleaver", 1),
            ("codeword", 0),
        ]:
            assert (mat[name].T.squeeze() == npz[name] + first).all()


@pytest.mark.parametrize("form", ["mat", "npz"])
def test_the_command_writes_a_file_that_reads_back_as_the_same_code(form, tmp_path):
    file = tmp_path / f"code.{form}"
    words = [
        "export",
        "5g",
        "--code",
        "5g k=40 n=700",
        "--as",
        form,
        "--user",
        "2",
        "-o",
        str(file),
    ]
    CliRunner().invoke(app, words, catch_exceptions=False)
    code = load_code(file)
    assert (code.length, code.rate) == (700, 40 / 700) and code.punctured and code.repeated


def test_a_plain_alist_has_only_numbers_and_says_what_it_leaves_out():
    result = CliRunner().invoke(app, ["export", "5g", "--as", "alist", "--plain"])
    assert set(result.stdout) <= set("0123456789 \n")
    assert "columns 1-64 are punctured" in result.stderr


@pytest.mark.parametrize(
    ("family", "length", "rate"),
    [
        ("protograph", 768, 0.5),
        ("protograph", 1152, 0.5),
        ("protograph", 301, 0.4),
        ("ensemble", 900, 1),
    ],
)
def test_a_design_has_its_parity_columns_last_and_invertible(family, length, rate):
    alone = Scenario(snr_db=0, length=length, users=[User(power=1)])
    recipe = Recipe(family=family, effort=0.02, style={"columns": 12})
    (code,) = build_candidate(alone, np.array([rate]), recipe, DesignOptions()).codes()
    matrix = code.graph.matrix().toarray().astype(int)
    assert rank(matrix[:, -len(matrix) :]) == len(matrix)
    assert (shift_table(code.graph) is not None) == (length in (768, 1152))


def test_a_drawn_matrix_is_exported_with_its_parity_last_or_says_why_not(tmp_path):
    words = ["export", "two-users", "--as", "alist", "--plain", "--length", "300"]
    file = tmp_path / "plain.alist"
    file.write_text(CliRunner().invoke(app, [*words, "--code", "(3,6)"]).stdout)
    assert rank(load_code(file).graph.matrix().toarray().astype(int)[:, 150:]) == 150
    assert "more rows than its rank" in CliRunner().invoke(app, [*words, "--code", "(4,8)"]).stderr


@pytest.mark.parametrize("name", ["short-2048", "short-8192"])
def test_the_designed_presets_have_their_message_first_and_their_shifts(name):
    scenario = load_preset(name)
    (bundle,) = simulated_bundles(scenario, [0], scenario.frame_length(), 1)
    rows, columns = bundle.H.shape
    assert bundle.info_bits.tolist() == list(range(columns - rows))
    assert shift_table(scenario.codes()[0].graph)


@pytest.mark.long
def test_the_ldpc_package_decodes_an_export_at_our_own_fer():
    from ldpc import BpDecoder

    code = load_preset("short-2048").codes()[0]
    alone, frames = Scenario(snr_db=-5.8, users=[User(power=1, code=code)]), 500
    (bundle,) = simulated_bundles(alone, [0], 2048, 1)
    npz = np.load(io.BytesIO(format_bundle(bundle, "npz")))
    columns, noise = npz["sent_bits"][npz["interleaver"]], 10**0.58
    decoder = BpDecoder(npz["H"], error_rate=0.1, max_iter=30, bp_method="product_sum")
    rng, errors = np.random.default_rng(0), 0
    for _ in range(frames):
        received = 1 - 2.0 * npz["codeword"][columns] + rng.normal(0, np.sqrt(noise), len(columns))
        llrs = np.bincount(columns, 2 * received / noise, len(npz["codeword"]))
        hard = (llrs < 0).astype(np.uint8)
        decoder.update_channel_probs(1 / (1 + np.exp(np.abs(llrs) + 1e-9)))
        decoded = hard ^ decoder.decode((bundle.H @ hard.astype(int) % 2).astype(np.uint8))
        if (decoded[npz["info_bits"]] != npz["message"]).any():
            errors += 1
    (ours,) = simulate(alone, frames=4000, iterations=30).points
    assert 0.05 < ours["fer"] < 0.6
    assert errors / frames == pytest.approx(ours["fer"], abs=3.3 * np.sqrt(ours["fer"] / frames))
