import json

import pytest

from idma_core.simulation.counting.results import parse_results
from tests.cli.test_paths import idma
from tests.formats.curves.test_tables import parse_ber_curve


@pytest.mark.long
def test_an_exported_matrix_is_inspected_and_simulated(tmp_path):
    matrix, results = tmp_path / "h.txt", tmp_path / "run.json"
    matrix.write_text(
        idma("export", "two-users", "--code", "(3,6)", "--as", "alist", "--length", 600).stdout
    )
    facts = json.loads(idma("inspect", matrix, "--json").stdout)
    assert (facts["n"], facts["m"], facts["variable"], facts["check"]) == (
        600,
        300,
        {"3": 1},
        {"6": 1},
    )
    assert facts["girth"] >= 6

    options = ["--snr", "3", "--frames", "3", "--workers", "1"]
    results.write_text(idma("simulate", "two-users", "--code", matrix, *options, "--json").stdout)
    first = parse_results(results.read_bytes())
    assert first.to_json() == json.loads(results.read_text())
    again = parse_ber_curve(idma("simulate", results, *options, "--csv").stdout.encode())
    assert again.points == ((3, first.points[0]["ber"]),)


def test_a_scenario_names_a_curve_and_writes_degrees_as_text(tmp_path):
    (tmp_path / "c.csv").write_text("rho,v\n0.1,0.9\n1,0.2\n3,0.001\n")
    codes = [{"curve": "c.csv", "rate": 0.3}, {"variable": "x^2", "check": "4"}]
    users = [{"power": 1, "code": code} for code in codes]
    (tmp_path / "s.json").write_text(json.dumps({"snr_db": 20, "users": users}))
    report = json.loads(idma("threshold", tmp_path / "s.json", "--json").stdout)
    assert report["rates"] == pytest.approx([0.6, 0.5])
    assert (report["de_db"], report["decided_by"], report["decodes"]) == (None, "exit", True)
    refused = idma("simulate", tmp_path / "s.json")
    assert refused.returncode == 2
    assert "measured curve" in refused.stderr


def test_layers_are_suggested():
    report = json.loads(idma("layers", "high-rate", "--json").stdout)
    assert report["equal_power"]["layers"] == [1, 2, 4]
    assert report["sum_capacity"] - report["fewest"]["sum_rate"] <= 0.05


def test_a_command_names_the_flag_that_a_file_needs(tmp_path):
    table = tmp_path / "shifts.txt"
    table.write_text("0 1 -1 3\n2 -1 4 1\n")
    asked = idma("inspect", table)
    assert asked.returncode == 2
    assert "--lifting 5" in asked.stderr
    text = idma(
        "export", "two-users", "--code", table, "--lifting", "7", "--punctured", "1-3", "--as", "qc"
    ).stdout
    assert text == "4 2 7\n0 1 -1 3\n2 -1 4 1\n# punctured columns: 1-3\n"


@pytest.mark.parametrize("form", ["json", "latex"])
def test_an_export_that_draws_no_code_says_which_flags_it_ignores(form):
    plain = idma("export", "case-1", "--as", form)
    assert "no effect" not in plain.stderr
    for flag, value in (("--length", 600), ("--seed", 1), ("--graphs", 2)):
        flagged = idma("export", "case-1", "--as", form, flag, value)
        assert (flagged.returncode, flagged.stdout) == (0, plain.stdout)
        assert f"{flag} has no effect" in flagged.stderr
