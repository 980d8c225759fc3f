"""Whether each example of the gallery works at the SNR that it names. Exits with 1 if not."""

import sys

from idma_core import load_preset
from idma_core.environment import worker_count
from idma_core.jobs.foreground import run_to_end
from idma_core.jobs.sweep import Sweep
from pages.gallery import EXAMPLES, LONG


def works(name: str) -> bool:
    scenario, snr_db = load_preset(name), EXAMPLES[name][0]
    length = scenario.frame_length() or LONG
    settings = {"snr_db": [snr_db], "length": length, "frames": 10 if length == LONG else 40}
    run_to_end(sweep := Sweep(scenario, settings | {"seed": 11}), worker_count())
    (point,) = sweep.results().points
    print(f"{name} at {snr_db} dB: FER {point['fer']:.2g}, BER {point['ber']:.2g}", flush=True)
    return point["fer"] <= 0.1 if scenario.codes()[0].is_sharp else point["ber"] < 1e-3


if __name__ == "__main__":
    failed = [name for name in sys.argv[1:] or EXAMPLES if not works(name)]
    sys.exit(bool(failed))
