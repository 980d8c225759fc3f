"""Release 0.2.0 called the wrong kernel after these very commands on an empty cache."""

import json
import os
import subprocess
import sys

TWO_5G = {
    "snr_db": 15,
    "users": [{"power": 1, "code": "5g k=256 n=1024"}, {"power": 1, "code": "5g k=300 n=1024"}],
}


def test_kernels_that_separate_commands_compiled_are_not_mixed_up(tmp_path):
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
