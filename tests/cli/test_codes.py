import json

from tests.cli.test_paths import idma


def test_a_design_with_a_margin_is_judged_by_threshold(tmp_path):
    designed = tmp_path / "designed.json"
    options = ["--margin", "0.5", "--max-degree", "20", "--check", "4"]
    designed.write_text(idma("design", "two-users", *options).stdout)
    result = json.loads(idma("threshold", designed, "--json").stdout)
    assert -0.6 < result["exit_db"] <= -0.5
    assert result["de_db"] > max(result["limit_db"], result["exit_db"])
    assert len(result["rates"]) == 2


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
