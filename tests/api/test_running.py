import os
import signal
import subprocess
import sys

import pytest

from idma_core import Scenario, User, simulate
from idma_core.jobs import SimulationJob

UNCODED = Scenario(snr_db=4, length=1000, users=[User(power=1, code="uncoded")])


@pytest.fixture
def interrupted_in_the_second_task(monkeypatch):
    fold = SimulationJob.fold

    def fold_and_interrupt(job, key, batch):
        if batch.first:
            signal.raise_signal(signal.SIGINT)
        fold(job, key, batch)

    monkeypatch.setattr(SimulationJob, "fold", fold_and_interrupt)
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield
    signal.signal(signal.SIGINT, before)


def test_an_interrupt_stops_a_script_and_carries_the_counts(interrupted_in_the_second_task):
    with pytest.raises(KeyboardInterrupt) as caught:
        simulate(UNCODED, frames=10**9, workers=1)
    assert caught.value.results.ber == pytest.approx([0.0565], rel=0.05)  # Q(√SNR)


def test_a_prompt_gets_the_counts_so_far(interrupted_in_the_second_task, monkeypatch):
    monkeypatch.setattr(sys, "ps1", ">>> ", raising=False)
    with pytest.warns(UserWarning, match="result so far"):
        results = simulate(UNCODED, frames=10**9, workers=1)
    assert 0 < results.frames[0] < 10**9 and not results.to_json()["complete"]


@pytest.mark.long
@pytest.mark.skipif(sys.platform == "win32", reason="needs a pseudo-terminal")
def test_an_unguarded_script_in_a_terminal_gets_a_bar_and_workers_and_the_same_counts(tmp_path):
    script = tmp_path / "script.py"
    script.write_text(
        "import idma_core as idma\n"
        "from idma_core.api import progress_bars, running\n"
        "progress_bars._QUIET_SECONDS = running._TRIAL_SECONDS = running._LONG_SECONDS = 0\n"
        "running._run_here = lambda *_, only_if_short: print('left to workers:', only_if_short)\n"
        f"print(idma.simulate(idma.Scenario.parse({UNCODED.to_json()}), frames=500).ber)\n"
    )
    screen, terminal = os.openpty()
    environment = os.environ | {"TERM": "xterm", "IDMA_WORKERS": "2"}
    pipes = {"stdout": subprocess.PIPE, "stderr": terminal, "text": True}
    with subprocess.Popen([sys.executable, script], env=environment, **pipes) as process:
        os.close(terminal)
        shown = b""
        while chunk := _read(screen):
            shown += chunk
        printed = process.stdout.read()
    os.close(screen)
    assert printed == f"left to workers: True\n{simulate(UNCODED, frames=500).ber}\n"
    assert b"Simulating" in shown and b"%" in shown


def _read(screen):
    try:
        return os.read(screen, 4096)
    except OSError:  # Linux's way to say that the terminal was closed
        return b""
