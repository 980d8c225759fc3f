"""The receiver that a scenario is simulated with, unless a run's own settings say otherwise."""

from collections.abc import Mapping
from typing import Annotated, Any, Literal, Self

from pydantic import Field, model_serializer, model_validator

from .errors import InputError
from .model import Count, Model, Number

DEFAULT_ITERATIONS, MAX_ITERATIONS = 1000, 10_000
MAX_INNER = 1000
DEFAULT_SCALE = 0.75
MAX_OFFSET = 10.0  # half of the largest LLR in a message
_KINDS = {"map": "MAP detector", "sic": "SIC", "noise": "interference as noise"}

Iterations = Annotated[Count, Field(ge=1, le=MAX_ITERATIONS)]
Inner = Annotated[Count, Field(ge=1, le=MAX_INNER)]
Scale = Annotated[Number, Field(gt=0, le=1)]
Offset = Annotated[Number, Field(ge=0, le=MAX_OFFSET)]
Schedule = Literal["flooding", "layered"]
CheckRule = Literal["sum-product", "min-sum"]
Estimation = Literal["iterative", "pilots", "known"]


class ReceiverSettings(Model):
    """The defaults are the ideal IDMA receiver.

    Its `kind` is "iterative", with the ESE; "map", with the exact detector; or the baseline "sic"
    or "noise". If there are pilots, `estimation` refines the gains in every pass ("iterative"),
    takes them from the "pilots" alone, or has them "known" all the same, for comparison. The
    min-sum `decoder` sends scale·(least magnitude − offset), in LLRs. The budget is the most
    `iterations`, each a detector pass with `inner` decoder iterations. If it is `None`, the models
    have no limit, and a simulation has 1,000.

    >>> ReceiverSettings(decoder="min-sum", iterations=8, inner=3).differences()
    ['min-sum with scale 0.75', '8 passes of 3 decoder iterations']
    """

    kind: Annotated[str, Field(max_length=40)] = "iterative"
    estimation: Estimation = "iterative"
    decoder: CheckRule = "sum-product"
    scale: Scale = DEFAULT_SCALE
    offset: Offset = 0.0
    iterations: Iterations | None = None
    inner: Inner = 1
    schedule: Schedule = "flooding"

    @model_validator(mode="after")
    def _check_rule(self) -> Self:
        if self.decoder != "min-sum" and (self.scale != DEFAULT_SCALE or self.offset):
            key = "offset" if self.offset else "scale"
            raise InputError(key, 'belongs to the decoder "min-sum"; choose that, or leave it out')
        return self

    @model_serializer(mode="wrap")
    def _without_defaults(self, dump: Any) -> dict[str, Any]:
        fields = type(self).model_fields
        return {key: value for key, value in dump(self).items() if value != fields[key].default}

    def overruled(self, choices: Mapping[str, Any]) -> Self:
        """These settings with other `choices`, in which the `kind` may be named `receiver`.

        Another decoder than min-sum drops that one's scale and offset.
        """
        changes = {"kind" if key == "receiver" else key: value for key, value in choices.items()}
        if changes.get("decoder", "min-sum") != "min-sum":
            changes = {"scale": DEFAULT_SCALE, "offset": 0.0} | changes
        return self.replace(**changes)

    @property
    def has_budget(self) -> bool:
        return self.iterations is not None or self.inner > 1

    def differences(self) -> list[str]:
        """A phrase for each choice that is not the default, but for the `estimation`."""
        phrases = [] if self.kind == "iterative" else [_KINDS.get(self.kind, self.kind)]
        if self.decoder == "min-sum":
            offset = f" and offset {self.offset:g}" if self.offset else ""
            phrases.append(f"min-sum with scale {self.scale:g}{offset}")
        if self.has_budget:
            phrases.append(self.describe_budget())
        if self.schedule == "layered":
            phrases.append("layered schedule")
        return phrases

    def describe_budget(self) -> str:
        """The budget as a phrase."""
        if self.iterations is None:
            return f"{self.inner:,} decoder iterations in each pass"
        if self.inner == 1:
            return f"{self.iterations:,} iteration{'s' if self.iterations > 1 else ''}"
        passes = "1 pass" if self.iterations == 1 else f"{self.iterations:,} passes"
        return f"{passes} of {self.inner:,} decoder iterations"
