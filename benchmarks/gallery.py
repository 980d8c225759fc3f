"""Whether every example of the gallery and the guide gives its stated answer. Exits with 1 if not.

All go through one server with two workers, which starts with no compiled kernel, in a random order.
An argument gives the seed of that order.
"""

import random
import re
import sys
import tempfile
from functools import partial

from crosscheck.dashboard import Dashboard
from idma_core import NrCode, Scenario, User, load_preset
from pages.gallery import CHECK_LENGTH, EXAMPLES

RUN = {"seed": 11}
FOUR = Scenario(snr_db=0, length=2048, users=[User(power=1)] * 4)
WITHIN_DB = 0.2  # of a figure that the README gives to 0.1 dB


def works(name: str, dashboard: Dashboard) -> tuple[str, bool]:
    scenario, snr_db = load_preset(name), EXAMPLES[name][0]
    length = scenario.frame_length() or CHECK_LENGTH
    run = RUN | {"length": length, "frames": 10 if length == CHECK_LENGTH else 40}
    (point,) = dashboard.simulate(scenario, [snr_db], run)["points"]
    is_right = point["ber"] < 1e-3 if name.startswith("classic") else point["fer"] <= 0.1
    return f"At {snr_db} dB, FER {point['fer']:.2g} and BER {point['ber']:.2g}.", is_right


def is_near(text: str, pattern: str, stated_db: float) -> tuple[str, bool]:
    found = re.search(pattern, text)
    return text, bool(found) and abs(float(found[1]) - stated_db) <= WITHIN_DB


def needs(scenario: Scenario, stated_db: float, dashboard: Dashboard) -> tuple[str, bool]:
    text = dashboard.shown(dashboard.open(scenario), "answer-clock", "answer")
    return is_near(text, r"need (\S+) ±", stated_db)


def proposed(dashboard: Dashboard, scenario: Scenario, button: str, card: str) -> str:
    workspace = dashboard.open(scenario)
    dashboard.call(f"{button}.n_clicks", {f"{button}.n_clicks": 1, "workspace.data": workspace})
    return dashboard.shown(workspace, f"{card}-clock", f"{card}-status")


def design(dashboard: Dashboard) -> tuple[str, bool]:
    return is_near(proposed(dashboard, FOUR, "refine", "design"), r"need (\S+) ±", 1.6)


def allocation(dashboard: Dashboard) -> tuple[str, bool]:
    """The allocated powers must need no more than equal ones, which need 2.7 dB."""
    text = proposed(dashboard, load_preset("5g"), "allocate", "allocation")
    found = re.search(r"need (\S+) ±", text)
    return text, bool(found) and float(found[1]) <= 2.7


def load_chart(dashboard: Dashboard) -> tuple[str, bool]:
    """The example has 16 users, who decode at its SNR."""
    workspace = dashboard.open(load_preset("classic-convolutional").replace(snr_db=7.5))
    text = dashboard.shown(workspace, "load-clock", "load-status")
    found = re.search(r"7.5 dB is enough for (\d+) users", text)
    return text, bool(found) and int(found[1]) >= 16


TASKS = {name: partial(works, name) for name in EXAMPLES} | {
    "Check my code": partial(needs, load_preset("5g"), 2.7),
    "Four 5G users": partial(needs, FOUR.with_codes([NrCode(k=256, n=2048)] * 4), 2.9),
    "Design codes": design,
    "Allocate": allocation,
    "Load chart": load_chart,
}

if __name__ == "__main__":
    seed = int(sys.argv[1]) if sys.argv[1:] else random.randrange(10**6)
    print(f"The order has the seed {seed}.", flush=True)
    failed = []
    with tempfile.TemporaryDirectory() as kernels:
        server = Dashboard({"NUMBA_CACHE_DIR": kernels})
        try:
            for name in random.Random(seed).sample(list(TASKS), len(TASKS)):
                text, is_right = TASKS[name](server)
                print(f"{'ok' if is_right else 'WRONG'} {name}: {text}", flush=True)
                if not is_right:
                    failed.append(name)
        finally:
            server.close()
    sys.exit(1 if failed else 0)
