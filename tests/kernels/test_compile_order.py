"""Release 0.2.0 called the wrong kernel after these very commands, each of which compiled some."""

import json
import os
import shutil
import subprocess
import sys
from pathlib import Path

import platformdirs
import pytest

from idma_core import __version__

TWO_5G = {
    "snr_db": 15,
    "users": [{"power": 1, "code": "5g k=256 n=1024"}, {"power": 1, "code": "5g k=300 n=1024"}],
}


@pytest.mark.long
def test_kernels_that_separate_commands_compiled_are_not_mixed_up(tmp_path):
    # The receiver's kernels are all compiled here. Others are taken over, to save their time.
    shared = Path(os.environ.get("NUMBA_CACHE_DIR") or platformdirs.user_cache_path("idma"))
    folder = f"idma-kernels-{__version__}"
    (kernels := tmp_path / "kernels" / folder).mkdir(parents=True)
    for file in (shared / folder).glob("*.kernel"):
        if ".receiver." not in file.name:
            shutil.copy(file, kernels)

    def simulate(source, frames):
        command = ["simulate", source, "--frames", str(frames), "--workers", "1", "--json"]
        printed = subprocess.check_output(
            [sys.executable, "-m", "idma_core", *command],
            env=os.environ | {"NUMBA_CACHE_DIR": str(tmp_path / "kernels")},
        )
        return json.loads(printed)["points"][0]

    for preset in ("two-users", "case-1", "5g"):
        simulate(preset, 1)
    (tmp_path / "two-5g.json").write_text(json.dumps(TWO_5G))
    point = simulate(str(tmp_path / "two-5g.json"), 20)
    assert (point["frames"], point["frame_errors"]) == (20, 0)
