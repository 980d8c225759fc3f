"""A simulation's counts with all that is needed to repeat it, as JSON and as CSV."""

from typing import Annotated, Any, Self

from pydantic import Field, model_validator

from ...errors import InputError
from ...formats.json_text import parse_json
from ...formats.table import format_csv
from ...model import Model
from ...presets import PRESETS, load_preset
from ...scenario import Scenario
from ...version import VERSION
from ..settings import SimulationSettings
from .notices import run_notices
from .tally import PointTally

RESULTS_FILE = "run.json"
_COLUMNS = ("snr_db", "ebn0_db", "ber", "fer", "frames", "frame_errors", "bits", "bit_errors")


class Results(Model):
    """`tallies` has one for each SNR of `settings`. `version` is the release that counted them."""

    scenario: Scenario
    settings: SimulationSettings
    tallies: tuple[PointTally, ...] = Field(repr=False)
    version: Annotated[str, Field(max_length=40)] = VERSION

    @model_validator(mode="after")
    def _check_points(self) -> Self:
        found = [(tally.snr_db, len(tally.bits_by_user)) for tally in self.tallies]
        if found != [(snr_db, len(self.scenario.users)) for snr_db in self.settings.snr_db]:
            raise InputError("tallies", "do not belong to these settings and users")
        return self

    @property
    def as_run(self) -> Scenario:
        """The scenario at the run's length, on which the codes' rates can depend."""
        return self.scenario.replace(length=self.settings.length)

    @property
    def points(self) -> list[dict[str, Any]]:
        """Rates, intervals and counts at each SNR (docs/simulation.md)."""
        shift = self.as_run.ebn0_db(0.0)
        points = [tally.summary() | {"ebn0_db": tally.snr_db + shift} for tally in self.tallies]
        for point in points if self.scenario.fades_slowly else ():
            point["outage"] = self.as_run.outage(point["snr_db"])
        return points

    @property
    def notices(self) -> list[str]:
        """Sentences on what is known to be wrong with counts of an earlier release or method."""
        return run_notices(self.version, self.scenario, self.settings)

    @property
    def command(self) -> str:
        """Repeats the run. It reads the scenario from a preset, or from these results' file."""
        source = next((n for n in PRESETS if load_preset(n) == self.scenario), RESULTS_FILE)
        settings = self.settings.model_dump(exclude_none=True)
        words = ["idma simulate", source, "--snr=" + ",".join(map(repr, settings.pop("snr_db")))]
        return " ".join(words + [f"--{k.replace('_', '-')} {v}" for k, v in settings.items()])

    def to_json(self) -> dict[str, Any]:
        return {
            "points": self.points,
            "complete": all(tally.finished(self.settings) for tally in self.tallies),
            "limit_db": self.as_run.shannon_limit_db(),
            "command": self.command,
            "notices": self.notices,
            "format": 1,
            **self.model_dump(mode="json", exclude_none=True),
        }

    def to_csv(self) -> str:
        points = [point for point in self.points if point["frames"]]
        columns = {key: [point[key] for point in points] for key in _COLUMNS}
        for i, end in enumerate(("low", "high")):
            columns[f"ber_{end}"] = [point["ber_interval"][i] for point in points]
        for k in range(len(self.scenario.users)):
            columns[f"ber_user_{k + 1}"] = [point["ber_by_user"][k] for point in points]
        origin = f"IDMA dashboard {self.version}: {self.scenario.name or 'unnamed scenario'}"
        settings = self.settings.model_dump(exclude_none=True, exclude={"snr_db"})
        listed = " ".join(f"{k}={v}" for k, v in settings.items())
        return format_csv(columns, [origin, listed, *self.notices])

    def _repr_markdown_(self) -> str:
        def rate(point: dict[str, Any], key: str) -> str:
            low, high = point[f"{key}_interval"]
            return (
                f"{point[key]:.2e} ({low:.1e} to {high:.1e})"
                if point[key]
                else f"0 (under {high:.1e})"
            )

        rows = [
            f"| {p['snr_db']:g} | {p['ebn0_db']:.2f} | {p['frames']:,} | {p['frame_errors']:,} "
            f"| {rate(p, 'fer')} | {rate(p, 'ber')} |"
            for p in self.points
            if p["frames"]
        ]
        title = f"Measured on frames of {self.settings.length:,} bits, with 95% intervals.\n"
        header = "| SNR, dB | Eb/N0, dB | Frames | In error | FER | BER |\n" + "| --: " * 6 + "|"
        warnings = [f"**{notice}**\n" for notice in self.notices]
        return "\n".join([*warnings, title, header, *rows])


def parse_results(content: bytes) -> Results:
    """The bytes of a file that holds `Results.to_json`."""
    data = parse_json(content, "results")
    if data.get("format") != 1:
        raise InputError(
            "results", "is no results file of format 1, as `idma simulate --json` writes"
        )
    if isinstance(data.get("settings"), dict):
        data["settings"].setdefault("graphs", 1)
    return Results.parse({key: data[key] for key in Results.model_fields if key in data})
