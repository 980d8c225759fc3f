"""The base of every validated value: frozen, hashable, and strict about unknown keys."""

from typing import Annotated, Any, Self

import numpy as np
from pydantic import (
    AllowInfNan,
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Strict,
    ValidationError,
    model_validator,
)

from .display import as_source
from .errors import InputError, quote


def _as_python(given: object) -> object:
    return given.item() if isinstance(given, np.generic) else given


def _as_int_if_whole(given: object) -> object:
    """JavaScript and some JSON writers give 3 as 3.0."""
    given = _as_python(given)
    return int(given) if isinstance(given, float) and given.is_integer() else given


# Neither takes text or a boolean.
Number = Annotated[float, Strict(), AllowInfNan(False)]
Count = Annotated[int, Strict(), BeforeValidator(_as_int_if_whole)]

# Our wording of the rules that pydantic names so.
_PLAIN_WORDS = {
    "tuple_type": "must be a list",
    "dict_type": "must be an object, such as {...}",
    "model_type": "must be an object, such as {...}",
    "float_type": "must be a number",
    "int_type": "must be a whole number",
    "int_parsing": "must be a whole number",
}


class Model(BaseModel):
    """Constructing, parsing or replacing raises `InputError` for the first unusable field.

    A validator may raise `InputError` with a field relative to its own model.
    """

    model_config = ConfigDict(frozen=True, extra="forbid")

    def __init__(self, /, **data: Any) -> None:
        try:
            super().__init__(**data)
        except ValidationError as error:
            raise _explain(error) from None

    @classmethod
    def parse(cls, data: object) -> Self:
        """Validate decoded JSON."""
        try:
            return cls.model_validate(data)
        except ValidationError as error:
            raise _explain(error) from None

    def replace(self, **changes: object) -> Self:
        """A validated copy with some fields changed."""
        return self.parse({name: getattr(self, name) for name in type(self).model_fields} | changes)

    @model_validator(mode="before")
    @classmethod
    def _name_unknown_keys(cls, data: object) -> object:
        if isinstance(data, dict):
            for key in data:
                if key not in cls.model_fields:
                    known = ", ".join(cls.model_fields)
                    raise InputError("", f"unknown key {quote(key)}; the keys here are {known}")
        return data

    @model_validator(mode="before")
    @classmethod
    def _take_numpy_numbers(cls, data: object) -> object:
        if isinstance(data, dict):
            return {key: _as_python(value) for key, value in data.items()}
        return data

    def __repr__(self) -> str:
        return as_source(self, shortened=True)

    def __str__(self) -> str:
        return repr(self)

    def __hash__(self) -> int:
        return hash(self.model_dump_json())


def _explain(error: ValidationError) -> InputError:
    """The first of pydantic's errors, with its field written as in `users[1].power`."""
    first = error.errors()[0]
    field = ""
    for part in first["loc"]:
        if isinstance(part, int):
            field += f"[{part}]"
        elif part != "[key]":  # pydantic's mark for the key of a mapping
            field += f".{part}"
    cause = first.get("ctx", {}).get("error")
    if isinstance(cause, InputError):
        if cause.field and not cause.field.startswith("["):
            field += "."
        return InputError((field + cause.field).lstrip("."), cause.message)
    if cause is not None:
        message = str(cause)
    elif first["type"] == "missing":
        message = "is required; add it"
    else:
        rule = _PLAIN_WORDS.get(first["type"], first["msg"].replace("Input should", "must"))
        message = f"{rule}, not {quote(first['input'])}"
    return InputError(field.lstrip("."), message)
