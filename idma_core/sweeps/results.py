"""What a sweep found, with all that is needed to repeat it, as JSON and as CSV."""

import shlex
from typing import Annotated, Any, Literal, Self

from pydantic import Field, model_validator

from ..display import markdown_table, markdown_text
from ..errors import InputError
from ..formats import format_csv, parse_json
from ..model import Count, Model, Number
from ..presets import PRESETS, load_preset
from ..receiver_notes import model_caveat
from ..saving import Savable
from ..scenario import Scenario
from ..simulation import ErrorRateArrays
from ..snr_units import offset_db, unit_in_text
from ..version import VERSION
from .settings import SweepSettings
from .variables import VARIABLES, meaning_in

SWEEP_FILE = "sweep.json"
_FORMAT = 1  # of that file

Curve = Literal["idma", "sic", "tdma"]
CURVE_NAMES: dict[Curve, str] = {"idma": "IDMA", "sic": "SIC", "tdma": "TDMA"}
Outcome = Literal[
    "waiting",
    "searching",
    "computed",
    "measured",
    "extrapolated",
    "out of time",
    "unreachable",
    "failed",
]
Interval = tuple[Number, Number]
Rate = Annotated[Number, Field(ge=0, le=1)]
# By what a sweep finds: the fields that hold its answer, which a row has even if they are `None`.
_FOUND_KEYS = {
    "threshold": ("snr_db",),
    "required": ("snr_db", "interval_db"),
    "ber": ("ber", "bler", "fer"),
    "users": ("users",),
}


class Reading(Model):
    """One curve's answer at one point, so far. Intervals are 95%.

    `snr_db` is the sum SNR, and `interval_db` is its interval. `limit_db` is the Shannon limit, and
    `bound_db` about the least SNR that any code of the frame's length needs. `users` is the most
    that meet the target; their interval has no upper end until some number surely misses it.
    """

    outcome: Outcome = "waiting"
    is_estimate: bool = False
    remark: str = ""  # why it failed, what to doubt, or a baseline's settings
    snr_db: Number | None = None
    interval_db: Interval | None = None
    user_snr_db: Number | None = None
    ebn0_db: Number | None = None
    limit_db: Number | None = None
    bound_db: Number | None = None
    ber: Rate | None = None
    ber_interval: Interval | None = None
    bler: Rate | None = None
    bler_interval: Interval | None = None
    fer: Rate | None = None
    fer_interval: Interval | None = None
    outage: Rate | None = None  # the least error rate of the target's kind, under frame fading
    users: Count | None = None
    users_interval: tuple[Count, Count | None] | None = None
    frames: Count | None = None

    @property
    def has_ended(self) -> bool:
        return self.outcome not in ("waiting", "searching")

    def at_snr(self, scenario: Scenario, snr_db: float) -> Self:
        """This reading with a sum SNR, and the same in the other units."""
        return self.replace(
            snr_db=snr_db,
            user_snr_db=snr_db + offset_db(scenario, "user_snr"),
            ebn0_db=snr_db + offset_db(scenario, "ebn0"),
        )


class SweepPoint(Model):
    """The variables' `values`, and the reading of each curve."""

    values: dict[str, Number]
    readings: dict[Curve, Reading]


class SweepResults(ErrorRateArrays, Savable):
    """The results of a sweep, with the scenario and the settings that gave them."""

    scenario: Scenario
    settings: SweepSettings
    points: tuple[SweepPoint, ...] = Field(repr=False)
    version: Annotated[str, Field(max_length=40)] = VERSION

    @model_validator(mode="after")
    def _check_points(self) -> Self:
        has_idma = all("idma" in point.readings for point in self.points)
        if not has_idma or [point.values for point in self.points] != self.settings.points():
            raise InputError("points", "do not belong to these settings")
        return self

    @property
    def rows(self) -> list[dict[str, Any]]:
        """A flat record for each point. A baseline's keys start with `sic_` or `tdma_`."""
        rows = []
        for point in self.points:
            row: dict[str, Any] = {
                self.column_of(key): int(value) if VARIABLES[key].is_whole else value
                for key, value in point.values.items()
            }
            for curve, reading in point.readings.items():
                prefix = "" if curve == "idma" else f"{curve}_"
                fields = dict.fromkeys(_FOUND_KEYS[self.settings.find])
                fields |= reading.model_dump(mode="json", exclude_none=True)
                row |= {prefix + key: fields[key] for key in fields if prefix + key not in row}
            rows.append(row)
        return rows

    @property
    def records(self) -> list[dict[str, Any]]:
        """The numbers of the `rows`, with an interval as its two ends, for `pandas.DataFrame`."""
        return [_numbers_of(row) for row in self.rows]

    def column_of(self, key: str) -> str:
        """A variable's key in the `rows`, where `snr_db` is always the sum SNR."""
        return f"{self.settings.snr_unit}_db" if key == "snr_db" else key

    @property
    def is_complete(self) -> bool:
        return all(own.has_ended for point in self.points for own in point.readings.values())

    @property
    def notes(self) -> list[str]:
        """Sentences on what was held, how the answers were found, and what the baselines are."""
        settings, scenario = self.settings, self.scenario
        notes = [meaning_in(scenario, key) for key in settings.keys]
        if settings.find == "threshold":
            model = "density evolution" if scenario.has_decoders else "the EXIT estimate"
            notes.append(f"Thresholds are for very long codes and a BER of 10⁻⁶, by {model}.")
            notes.append(model_caveat(scenario, "They are", takes_budget=True))
        if settings.find == "users":
            notes.append(meaning_in(scenario, "users"))
        if not settings.finds_snr and "snr_db" not in settings.keys:
            snr_db = scenario.snr_db + offset_db(scenario, settings.snr_unit)
            notes.append(f"The {unit_in_text(settings.snr_unit)} stays at {snr_db:.2f} dB.")
        if settings.baselines:
            notes.append("SIC has the same codes and powers.")
        if any("tdma" in point.readings for point in self.points):
            notes.append(
                "TDMA has equal slots and the same energy. Its estimate takes the best code of the "
                "family, with QAM and known gains."
            )
        return [note for note in notes if note]

    @property
    def problems(self) -> list[str]:
        """A sentence for each reason for a missing or doubtful answer, naming its points."""
        places: dict[tuple[Curve, str], list[str]] = {}
        for point in self.points:
            for curve, reading in point.readings.items():
                if reason := _problem(curve, reading):
                    places.setdefault((curve, reason), []).append(describe_values(point.values))
        sentences = []
        for (curve, reason), where in places.items():
            place = "every point" if len(where) == len(self.points) else "; ".join(where)
            sentences.append(f"{CURVE_NAMES[curve]}, at {place}: {reason}.")
        return sentences

    @property
    def command(self) -> str:
        """The command that repeats the sweep, from a preset or else from these results' file."""
        presets = (name for name in PRESETS if load_preset(name) == self.scenario)
        settings, usual = self.settings, SweepSettings()
        words = ["idma", "sweep", next(presets, SWEEP_FILE)]
        for axis in settings.vary:
            words += ["--vary", axis.as_text()]
        words += ["--find", settings.find]
        if settings.find != "threshold":
            words += [f"--{settings.target.kind}", f"{settings.target.rate:.12g}"]
            if settings.target.per_user:
                words.append("--per-user")
        for key in ("snr_unit", "seconds", "within_db", "frames", "frame_errors", "seed"):
            if getattr(settings, key) != getattr(usual, key):
                flag = key.removesuffix("_db").replace("_", "-")
                words += [f"--{flag}", str(getattr(settings, key))]
        if settings.baselines:
            words.append("--baselines")
        return shlex.join(words)

    def to_json(self) -> dict[str, Any]:
        """Return what `idma sweep --json` prints, and `parse_sweep` reads."""
        return {
            "rows": self.rows,
            "complete": self.is_complete,
            "command": self.command,
            "notes": self.notes,
            "problems": self.problems,
            "format": _FORMAT,
            **self.model_dump(mode="json", exclude_none=True),
        }

    def to_csv(self) -> str:
        """Return the numbers of the `rows`, under comments on where they come from."""
        records = self.records
        keys = dict.fromkeys(key for record in records for key in record)
        columns = {key: [record.get(key) for record in records] for key in keys}
        origin = f"IDMA dashboard {self.version}: {self.scenario.name or 'unnamed scenario'}"
        return format_csv(columns, [origin, self.command, *self.notes, *self.problems])

    def __repr__(self) -> str:
        varied = " and ".join(self.settings.keys) or "nothing"
        return f"<SweepResults of {len(self.points)} points: {self.settings.find} by {varied}>"

    def _repr_markdown_(self) -> str:
        rows = self.rows
        found = _FOUND_KEYS[self.settings.find]
        wanted = [prefix + key for prefix in ("", "sic_", "tdma_") for key in found]
        keys = [*map(self.column_of, self.settings.keys), *wanted]
        keys = [key for key in keys if any(key in row for row in rows)]
        table = markdown_table(keys, [[_cell(row.get(key)) for key in keys] for row in rows])
        return f"{table}\n\n{markdown_text(' '.join([*self.problems, *self.notes]))}"


def _cell(value: float | list[float] | None) -> str:
    if isinstance(value, list):
        return " to ".join(map(_cell, value))
    if isinstance(value, int):
        return str(value)
    return "–" if value is None else f"{value:.4g}"


def describe_values(values: dict[str, float]) -> str:
    """A point's values in words, such as `K = 8, n = 2,048`."""
    labels = ", ".join(VARIABLES[key].label.format(value) for key, value in values.items())
    return labels.replace("-", "−")


def _problem(curve: Curve, reading: Reading) -> str:
    if reading.outcome == "unreachable":
        return "no SNR is enough"
    if reading.outcome == "out of time":
        return "no answer was found in the time allowed"
    if reading.outcome == "extrapolated":
        return "the answer is extrapolated, and an error floor would raise it"
    # Unless a baseline has failed, its remark is no problem: it may hold its settings.
    return reading.remark if reading.outcome == "failed" or curve == "idma" else ""


def _numbers_of(row: dict[str, Any]) -> dict[str, float | None]:
    """The row without its texts, and with an interval as its two ends."""
    numbers = {}
    for key, value in row.items():
        if "interval" in key:
            low, high = value or (None, None)
            numbers[key.replace("interval", "low")] = low
            numbers[key.replace("interval", "high")] = high
        elif not isinstance(value, str):
            numbers[key] = int(value) if isinstance(value, bool) else value
    return numbers


def parse_sweep(content: bytes) -> SweepResults:
    """Read the bytes of a file that holds `SweepResults.to_json`, or raise `InputError`."""
    data = parse_json(content, "sweep")
    if data.get("format") != _FORMAT or "rows" not in data:
        raise InputError("sweep", f"is no file of format {_FORMAT}, as `idma sweep --json` writes")
    return SweepResults.parse({key: data[key] for key in SweepResults.model_fields if key in data})
