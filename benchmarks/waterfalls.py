"""Thresholds of the presets, and their simulated BER at n = 100,000.

Name some presets, or it takes ten minutes.
"""

import sys

from idma_core import load_preset, threshold
from idma_core.environment import worker_count
from idma_core.jobs.kinds.simulation import SimulationJob
from idma_core.jobs.running.foreground import run_to_end

# The SNR in dB, and the number of frames. The refined codes' limit is 0 dB, and mimo's −2 dB.
POINTS = {
    "case-1": [(0.3, 4), (0.8, 50), (1.0, 10)],
    "case-2": [(0.8, 50)],
    "case-3": [(0.8, 50)],
    "high-rate": [(5.3, 4), (6.1, 20)],
    "case-1-refined": [(0.45, 200), (0.6, 300)],
    "case-2-refined": [(0.45, 200), (0.6, 300)],
    "case-3-refined": [(0.45, 200), (0.6, 300)],
    "high-rate-refined": [(5.57, 60)],
    "four-bits": [(13.2, 40)],
    "mimo": [(-1.45, 20)],
}
SEED = 7  # which played no part in tuning the designs


def main(names: list[str]) -> None:
    for name in names or POINTS:
        scenario = load_preset(name)
        estimate, verdict = threshold(scenario, model="exit"), threshold(scenario)
        found = verdict.limit_db, estimate.threshold_db, verdict.threshold_db
        print("{}: limit {:.3f}, EXIT {:.3f}, DE {:.3f} dB".format(name, *found))
        for snr_db, frames in POINTS[name]:
            settings = {"snr_db": [snr_db], "length": 100_000, "frames": frames, "seed": SEED}
            simulation = SimulationJob(scenario, settings)
            run_to_end(simulation, worker_count())
            (point,) = simulation.results().points
            print(
                f"  {snr_db} dB: BER {point['ber']:.2g}, {point['frame_errors']} of {frames} "
                f"frames in error, {point['cpu_seconds'] / frames:.1f} CPU s a frame",
                flush=True,
            )


if __name__ == "__main__":
    main(sys.argv[1:])
