"""The command that repeats a stored simulation."""

from ..presets import PRESETS, load_preset
from .sweep import Sweep

SCENARIO_FILE = "run.json"


def repeat_command(sweep: Sweep) -> str:
    """It names a preset if the scenario is one, and otherwise `SCENARIO_FILE`."""
    source = next((name for name in PRESETS if load_preset(name) == sweep.scenario), SCENARIO_FILE)
    settings = sweep.settings.model_dump(exclude_none=True)
    words = ["idma", "simulate", source, "--snr=" + ",".join(map(repr, settings.pop("snr_db")))]
    for key, value in settings.items():
        words += ["--" + key.replace("_", "-"), str(value)]
    return " ".join(words)
