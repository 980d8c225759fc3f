import json

import numpy as np
import pytest
from matplotlib.figure import Figure
from typer.testing import CliRunner

from idma_core import (
    InputError,
    Scenario,
    User,
    load_results,
    plot,
    required,
    simulate,
    sweep,
    threshold,
)
from idma_core.cli import app

UNCODED = Scenario(snr_db=4, length=1000, users=[User(power=1, code="uncoded")])
CODED = Scenario(snr_db=2, users=[User(power=1, code="(3,6)")])
ANSWERS = {
    "run": lambda: simulate(UNCODED, np.arange(0, 8, 3), frames=20),
    "sweep": lambda: sweep(UNCODED, {"snr_db": [0, 3]}, frames=20),
    "requirement": lambda: required(UNCODED, ber=1e-2, within_db=0.3),
    "verdict": lambda: threshold(CODED),
    "estimate": lambda: threshold(CODED, model="exit"),
}


@pytest.mark.parametrize("kind", ANSWERS)
def test_results_are_saved_loaded_shown_and_plotted(kind, tmp_path):
    results = ANSWERS[kind]()
    results.save(tmp_path / "saved.json")
    loaded = load_results(tmp_path / "saved.json")
    assert loaded == results
    assert len(repr(loaded)) < 200 and len(loaded._repr_markdown_()) > 50
    assert plot(loaded, ax=Figure().add_subplot()).lines
    words = ["plot", str(tmp_path / "saved.json"), "-o", str(tmp_path / "drawn.tex")]
    CliRunner().invoke(app, words, catch_exceptions=False)
    assert r"\addplot" in (tmp_path / "drawn.tex").read_text()


@pytest.mark.parametrize("kind", ["run", "sweep"])
def test_arrays_and_flat_records_hold_the_ber_of_qpsk(kind):
    results = ANSWERS[kind]()
    assert results.snr_db[:2].tolist() == [0, 3]
    assert results.ber[:2] == pytest.approx([0.1587, 0.0789], rel=0.08)  # Q(√SNR)
    assert [record["ber"] for record in results.records] == results.ber.tolist()
    assert all(np.isscalar(value) for record in results.records for value in record.values())


def test_a_file_of_something_else_says_what_is_needed(tmp_path):
    (tmp_path / "scenario.json").write_text(json.dumps(CODED.to_json()))
    with pytest.raises(InputError, match="load_scenario"):
        load_results(tmp_path / "scenario.json")
    with pytest.raises(InputError, match="cannot plot"):
        plot([CODED, CODED])
