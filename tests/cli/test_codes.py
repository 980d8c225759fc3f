import json

import pytest

from idma_core import Scenario, simulate
from tests.cli.test_paths import idma


def test_a_design_with_a_margin_is_judged_by_threshold(tmp_path):
    designed = tmp_path / "designed.json"
    options = ["--margin", "0.5", "--max-degree", "20", "--check", "4"]
    designed.write_text(idma("design", "two-users", *options).stdout)
    result = json.loads(idma("threshold", designed, "--json").stdout)
    assert -0.6 < result["exit_db"] <= -0.5
    assert result["de_db"] > max(result["limit_db"], result["exit_db"])
    assert len(result["rates"]) == 2


def test_refine_says_that_it_leaves_the_codes_own_length_aside(tmp_path):
    users = tmp_path / "users.json"
    overloaded = {"snr_db": 20, "users": [{"power": 1, "code": "5g k=64 n=256"}]}  # ends it early
    users.write_text(json.dumps(overloaded))
    assert "add --length" in idma("design", users, "--refine", "--workers", "1").stderr


def test_bad_options_exit_2():
    result = idma("design", "case-1", "--check", "4: 0.5")
    assert (result.returncode, result.stdout) == (2, "")
    assert "check: the fractions sum to 0.5" in result.stderr


def test_required_prints_its_answer_between_its_bounds():
    arguments = ["two-users", "--code", "5g k=64 n=256", "--fer", "0.1", "--workers", "1"]
    report = json.loads(idma("required", *arguments, "--within", "0.2", "--json").stdout)
    low, high = report["interval_db"]
    assert report["limit_db"] < report["bound_db"] < low < report["snr_db"] < high
    assert "--fer: must be from" in idma("required", "5g", "--fer", "3").stderr


@pytest.mark.long
def test_the_readmes_design_for_2048_bits_meets_its_target_on_other_frames(tmp_path):
    """Four equal users at sum rate 1, for whom 5G codes need 2.9 dB."""
    users = tmp_path / "users.json"
    users.write_text(json.dumps({"snr_db": 0, "users": [{"power": 1}] * 4}))
    result = idma("design", users, "--refine", "--length", "2048", "--fer", "1e-2")
    assert result.returncode == 0, result.stderr
    designed = Scenario.parse(json.loads(result.stdout))
    assert designed.code_rates() == pytest.approx([0.25] * 4, rel=0.01)
    assert "measured" in result.stderr
    (point,) = simulate(designed, 1.75, frames=2000, seed=7).points
    assert point["fer"] < 0.01
