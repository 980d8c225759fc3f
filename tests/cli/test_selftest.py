import json

import pytest
from typer.testing import CliRunner

from idma_core import self_checks
from idma_core.cli import app


@pytest.mark.long
def test_this_install_passes():
    result = CliRunner().invoke(app, ["selftest", "--json"])
    report = json.loads(result.stdout)
    assert [check for check in report["checks"] if not check["passed"]] == []
    assert (result.exit_code, len(report["checks"])) == (0, len(self_checks.CHECKS))


def test_a_wrong_answer_or_a_crash_fails_it_and_the_rest_still_run(monkeypatch):
    checks = [
        self_checks.Check("Wrong", lambda: 0.5, 0.1, 0.01),
        self_checks.Check("Crash", lambda: 1 / 0, 0.1, 0.01),
        self_checks.Check("Right", lambda: 0.105, 0.1, 0.01),
    ]
    monkeypatch.setattr(self_checks, "CHECKS", checks)
    result = CliRunner().invoke(app, ["selftest"])
    assert result.exit_code == 1
    assert "FAILED Crash: ZeroDivisionError" in result.stdout and "ok     Right" in result.stdout
    assert "2 of 3 checks failed" in result.stdout


@pytest.mark.parametrize("found", ["nan", "inf"])
def test_a_result_that_is_no_number_is_reported_as_json(found, monkeypatch):
    monkeypatch.setattr(
        self_checks, "CHECKS", [self_checks.Check("Odd", lambda: float(found), 0, 1)]
    )
    result = CliRunner().invoke(app, ["selftest", "--json"])
    (check,) = json.loads(result.stdout)["checks"]
    assert (result.exit_code, check["passed"], check["found"]) == (1, False, None)
    assert found in check["error"]
