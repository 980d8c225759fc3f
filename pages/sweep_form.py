"""The sweep that the Plan page shows, as it was chosen and typed, and the ready-made ones."""

from typing import Annotated, NamedTuple

from pydantic import Field, ValidationInfo, field_validator

from idma_core import InputError, Scenario
from idma_core.model import Model, Number
from idma_core.sweeps import VARIABLES, Find, SweepSettings

Text = Annotated[str, Field(max_length=1000)]


class SweepForm(Model):
    """A sweep of the variable `key`, with a curve for each value of `family_key` if that is set.

    `find` is what each point computes. Empty `values` or `family_values` stand for the variable's
    defaults. `baselines` adds SIC and TDMA, and `seconds` is the most CPU time for a point.
    """

    find: Find
    key: str
    values: Text = ""
    family_key: str = ""
    family_values: Text = ""
    baselines: bool = True
    seconds: Annotated[Number, Field(gt=0, le=1e7)] = SweepSettings().seconds

    @field_validator("key", "family_key")
    @classmethod
    def _check_key(cls, key: str, info: ValidationInfo) -> str:
        if info.field_name == "family_key" and not key:
            return key
        if key not in VARIABLES:
            raise InputError("", f"must be one of {', '.join(VARIABLES)}")
        return key


class ReadyMade(NamedTuple):
    """A sweep in the menu. Without a `form`, it is the load chart: Eb/N0 as users are added."""

    title: str
    form: SweepForm | None


READY_MADE = {
    "load": ReadyMade("Load chart", None),
    "imbalance": ReadyMade(
        "Threshold against power imbalance", SweepForm(find="threshold", key="imbalance_db")
    ),
    "iterations": ReadyMade(
        "Threshold against iterations", SweepForm(find="threshold", key="iterations")
    ),
    "users": ReadyMade("Required SNR against users", SweepForm(find="required", key="users")),
    "length": ReadyMade("Required SNR against length", SweepForm(find="required", key="length")),
    "antennas": ReadyMade(
        "Required SNR against antennas", SweepForm(find="required", key="antennas")
    ),
    "pilots": ReadyMade("Required SNR against pilots", SweepForm(find="required", key="pilots")),
    "snr": ReadyMade("Error rate against SNR", SweepForm(find="ber", key="snr_db")),
    "fit": ReadyMade("Users that fit against SNR", SweepForm(find="users", key="snr_db")),
}


def ready_made_for(scenario: Scenario) -> dict[str, ReadyMade]:
    """The sweeps that apply to the scenario's channel and users. The first is the default."""
    offered = dict(READY_MADE)
    if scenario.fades_slowly:  # gains that hold for a whole frame leave no threshold
        del offered["load"], offered["imbalance"], offered["iterations"]
    elif len(scenario.users) == 1:
        del offered["imbalance"]
    if scenario.users[0].channel:  # fixed channel matrices say nothing of further users
        del offered["load"], offered["users"], offered["fit"]
    if scenario.fading is None:
        del offered["antennas"], offered["pilots"]
    return offered
