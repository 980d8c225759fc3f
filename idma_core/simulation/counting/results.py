"""A simulation's counts with all that is needed to repeat it, as JSON and as CSV."""

from typing import Annotated, Any, Self

from pydantic import Field, model_validator

from ...display import as_source
from ...errors import InputError
from ...formats.csv_text import format_csv
from ...formats.json_text import parse_json
from ...presets import PRESETS, load_preset
from ...receiver_notes import notes
from ...receiver_settings import ReceiverSettings
from ...saving import Savable
from ...scenario import Scenario
from ...snr_units import offset_db
from ...version import VERSION
from ..settings import SimulationSettings
from .notices import run_notices
from .records import ErrorRateArrays, flat_record
from .tally import PointTally

RESULTS_FILE = "run.json"
_FORMAT = 1  # of that file
_GRAPHS_IF_UNSTATED = 1  # for files that name no version of how a seed becomes a run
_RARER_CHOICES = ("inner", "estimation", "decoder", "scale", "offset")


class Results(ErrorRateArrays, Savable):
    """The results of a simulation, with the scenario and the settings that gave them.

    `tallies` has one for each SNR of `settings`. `version` is the release that counted them.
    """

    scenario: Scenario
    settings: SimulationSettings
    tallies: tuple[PointTally, ...] = Field(repr=False)
    version: Annotated[str, Field(max_length=40)] = VERSION

    @model_validator(mode="after")
    def _check_points(self) -> Self:
        counted = [(tally.snr_db, len(tally.bits_by_user)) for tally in self.tallies]
        expected = [(snr_db, len(self.scenario.users)) for snr_db in self.settings.snr_db]
        if counted != expected:
            raise InputError("tallies", "do not belong to these settings and users")
        return self

    @property
    def as_run(self) -> Scenario:
        """The scenario with the run's receiver and length, on which the rates can depend."""
        receiver = self.settings.receiver_settings
        return self.scenario.replace(length=self.settings.length, receiver=receiver)

    @property
    def points(self) -> list[dict[str, Any]]:
        """Rates, intervals and counts at each SNR (docs/simulation.md)."""
        ebn0_offset_db = self.as_run.ebn0_db(0.0)
        points = []
        for tally in self.tallies:
            point = tally.summary()
            point["ebn0_db"] = tally.snr_db + ebn0_offset_db
            point["user_snr_db"] = tally.snr_db + offset_db(self.scenario, "user_snr")
            if self.scenario.fades_slowly:
                point["outage"] = self.as_run.outage(tally.snr_db)
                point["individual_outage"] = self.as_run.individual_outage(tally.snr_db)
            points.append(point)
        return points

    @property
    def records(self) -> list[dict[str, Any]]:
        """A flat record of numbers for each SNR, as `pandas.DataFrame` takes them."""
        return [flat_record(point) for point in self.points]

    @property
    def notices(self) -> list[str]:
        """Sentences on what is known to be wrong with counts of an earlier release or method."""
        return run_notices(self.version, self.scenario, self.settings)

    @property
    def notes(self) -> list[str]:
        """Sentences on what the run's pilots cost, and on its multipath."""
        return notes(self.as_run)

    @property
    def command(self) -> str:
        """The command that repeats the run, from a preset or else from these results' file."""
        presets = (name for name in PRESETS if load_preset(name) == self.scenario)
        source = next(presets, RESULTS_FILE)
        snr_list = ",".join(map(repr, self.settings.snr_db))
        words = ["idma simulate", source, f"--snr={snr_list}"]
        for name, value in self._settings_without_snr().items():
            words.append(f"--{name.replace('_', '-')} {value}")
        return " ".join(words)

    @property
    def keywords(self) -> dict[str, Any]:
        """The keywords with which `simulate` repeats the run."""
        return {"snr_db": list(self.settings.snr_db), **self._settings_without_snr()}

    def _settings_without_snr(self) -> dict[str, Any]:
        """A rarer choice is left out if the run and the scenario both have its default."""
        own, usual = self.scenario.receiver, ReceiverSettings()
        silent = {
            key
            for key in _RARER_CHOICES
            if getattr(self.settings, key) == getattr(own, key) == getattr(usual, key)
        }
        return self.settings.model_dump(exclude_none=True, exclude={"snr_db", *silent})

    def to_json(self) -> dict[str, Any]:
        """Return what `idma simulate --json` prints, and `parse_results` reads."""
        return {
            "points": self.points,
            "complete": all(tally.finished(self.settings) for tally in self.tallies),
            "limit_db": self.as_run.shannon_limit_db(),
            "command": self.command,
            "notices": self.notices,
            "notes": self.notes,
            "format": _FORMAT,
            **self.model_dump(mode="json", exclude_none=True),
        }

    def to_csv(self) -> str:
        """Return a row for each SNR that has a frame, under comments on where they come from."""
        records = [record for record in self.records if record["frames"]]
        columns = {key: [record[key] for record in records] for key in self.records[0]}
        origin = f"IDMA dashboard {self.version}: {self.scenario.name or 'unnamed scenario'}"
        settings = [f"{name}={value}" for name, value in self._settings_without_snr().items()]
        return format_csv(columns, [origin, " ".join(settings), *self.notices, *self.notes])

    def __repr__(self) -> str:
        pairs = [(tally.snr_db, tally.summary()["ber"]) for tally in self.tallies]
        points = as_source(pairs, shortened=True)
        frames = sum(tally.frames for tally in self.tallies)
        return f"<Results of {frames:,} frames, with (SNR, BER) = {points}>"

    def _repr_markdown_(self) -> str:
        warnings = [f"**{notice}**\n" for notice in self.notices]
        title = f"Measured on frames of {self.settings.length:,} bits, with 95% intervals.\n"
        header = "| SNR, dB | Eb/N0, dB | Frames | In error | FER | BLER | BER |"
        alignment = "| --: | --: | --: | --: | --: | --: | --: |"
        rows = [_markdown_row(point) for point in self.points if point["frames"]]
        return "\n".join([*warnings, title, header, alignment, *rows, "", *self.notes]).strip()


def _markdown_row(point: dict[str, Any]) -> str:
    cells = [
        f"{point['snr_db']:g}",
        f"{point['ebn0_db']:.2f}",
        f"{point['frames']:,}",
        f"{point['frame_errors']:,}",
        _rate_with_interval(point["fer"], *point["fer_interval"]),
        _rate_with_interval(point["bler"], *point["bler_interval"]),
        _rate_with_interval(point["ber"], *point["ber_interval"]),
    ]
    return f"| {' | '.join(cells)} |"


def _rate_with_interval(rate: float, low: float, high: float) -> str:
    if rate == 0:
        return f"0 (under {high:.1e})"
    return f"{rate:.2e} ({low:.1e} to {high:.1e})"


def parse_results(content: bytes) -> Results:
    """Read the bytes of a file that holds `Results.to_json`, or raise `InputError`."""
    data = parse_json(content, "results")
    if data.get("format") != _FORMAT:
        raise InputError(
            "results", f"is no results file of format {_FORMAT}, as `idma simulate --json` writes"
        )
    if isinstance(data.get("settings"), dict):
        data["settings"].setdefault("graphs", _GRAPHS_IF_UNSTATED)
    return Results.parse({key: data[key] for key in Results.model_fields if key in data})
