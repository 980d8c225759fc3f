import json
import os
import signal
import subprocess
import sys

import pytest

from idma_core.presets import load_preset
from idma_core.simulation import SimulationSettings, simulate

COMMAND = [sys.executable, "-m", "idma_core", "simulate"]


def run(*arguments):
    return subprocess.run([*COMMAND, *arguments], capture_output=True, text=True, check=False)


def test_two_workers_count_what_one_process_counts():
    flags = "--snr=-0.5,3 --length 2e3 --frames 120 --frame-errors 40 --seed 7 --workers 2 --json"
    result = run("two-users", *flags.split())
    report = json.loads(result.stdout)
    settings = SimulationSettings(
        snr_db=(-0.5, 3), length=2000, frames=120, frame_errors=40, seed=7
    )
    for point, tally in zip(
        report["points"], simulate(load_preset("two-users"), settings), strict=True
    ):
        expected = tally.summary() | {"cpu_seconds": point["cpu_seconds"]}
        assert expected.items() <= point.items()
    assert report["points"][0]["frame_errors"] == 40
    assert report["points"][1]["frames"] == 120
    assert (result.returncode, report["complete"]) == (0, True)
    assert "100%" in result.stderr


def test_the_table_defaults_to_the_scenarios_snr():
    result = run("two-users", "--length", "1000", "--frames", "3", "--workers", "1")
    header, _, row, _ = result.stdout.splitlines()
    assert "Eb/N0" in header
    assert row.split()[:4:3] == ["0", "3"]


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        ("--snr high", "--snr: 'high' is not a number"),
        ("--snr 0,500.0", "--snr: must be less than or equal to 80"),
        ("--frame-errors 0", "--frame-errors: must be greater than or equal to 1, not 0"),
        ("--decoder min-sum --scale 1.5", "--scale: must be less than or equal to 1, not 1.5"),
        ("--receiver ml", "--receiver: must be 'iterative', 'noise', 'sic' or 'map', not 'ml'"),
        ("--workers 0", "workers: must be a whole number from 1"),
    ],
)
def test_bad_input_exits_2_with_one_message(flags, words):
    result = run("two-users", *flags.split())
    assert (result.returncode, result.stdout) == (2, "")
    assert words in result.stderr
    assert result.stderr.count("\n") == 1


@pytest.mark.long
@pytest.mark.skipif(sys.platform == "win32", reason="POSIX signals")
def test_ctrl_c_prints_the_counts_so_far():
    flags = ["two-users", "--length", "1000", "--frames", "1e8", "--workers", "1", "--json"]
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    # A shell's background job ignores Ctrl-C, and its children would inherit that.
    pipes["preexec_fn"] = lambda: signal.signal(signal.SIGINT, signal.SIG_DFL)
    with subprocess.Popen([*COMMAND, *flags], process_group=0, **pipes) as process:
        next(line for line in process.stderr if "%" in line)
        os.killpg(process.pid, signal.SIGINT)
        output, remarks = process.communicate(timeout=60)
    report = json.loads(output)
    assert (process.returncode, report["complete"]) == (130, False)
    assert report["points"][0]["frames"] > 0
    assert "Traceback" not in remarks


@pytest.mark.long
def test_the_receivers_flags_reach_the_run_and_its_report():
    flags = "--frames 2 --workers 1 --decoder min-sum --offset 0,1 --iterations 3 --inner 2 --json"
    result = run("tdl-pilots", "--snr", "0", *flags.split())
    report = json.loads(result.stdout)
    (point,) = report["points"]
    assert (report["settings"]["offset"], point["mean_detector_passes"]) == (0.1, 4)
    assert len(point["estimation_nmse"]) == 4 and "0.35 dB of Eb/N0" in result.stderr


@pytest.mark.long
def test_required_measures_the_loss_against_a_reference():
    flags = "required map-detector --fer 0.3 --within 0.5 --loss --workers 1 --json"
    report = json.loads(subprocess.check_output([*COMMAND[:-1], *flags.split()]))
    assert report["loss_db"] == pytest.approx(report["snr_db"] - report["reference"]["snr_db"])
    assert report["loss_db"] < -1
