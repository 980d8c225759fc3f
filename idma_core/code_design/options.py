"""The options that every goal of code design takes.

The paper is Wang et al.'s. A fit is the design for the highest rates that decode at a given SNR.
"""

from collections.abc import Mapping
from typing import Annotated, Literal, Self

import numpy as np
from pydantic import Field, model_validator

from ..codes.kinds.ensemble import MAX_DEGREE, Ensemble
from ..errors import InputError
from ..model import Count, Model, Number

# The default largest variable degree for very long frames, in a fit or where repetitions are
# chosen. Chosen by trial.
LONG_MAX_DEGREE = 50
_PAPER_DEGREES = (*range(2, 31), *range(35, 51, 5), *range(60, 101, 10))
_HIGHER_DEGREES = range(120, MAX_DEGREE, 20)

Degree = Annotated[Count, Field(ge=2, le=MAX_DEGREE)]


class DesignOptions(Model):
    """`degrees` are the variable degrees allowed, by default the paper's, up to `max_degree`.

    Codes are designed for an SNR `margin_db` below the scenario's. Without `check`, an edge
    distribution by degree, the search covers check degrees and mixes of two adjacent ones. `repeat`
    says whether the users' repetitions are chosen or kept; by default they are chosen in a fit or
    for a length. `powers` says whether their powers are chosen or kept.
    """

    degrees: Annotated[tuple[Degree, ...], Field(min_length=1, max_length=200)] | None = None
    max_degree: Degree | None = None
    margin_db: Annotated[Number, Field(ge=0, le=20)] = 0.0
    check: Mapping[int, Number] | None = None
    repeat: Literal["auto", "keep"] | None = None
    powers: Literal["auto", "keep"] = "keep"

    @model_validator(mode="after")
    def _check_together(self) -> Self:
        if not len(self.candidates):
            raise InputError("degrees", f"none is at most {self.max_degree}; raise max_degree")
        if self.check is not None:
            if max(self.check, default=0) < 3 or min(self.check) < 2:
                raise InputError("check", "needs degrees of 2 or more, and one of 3 or more")
            Ensemble(variable={1: 1}, check=self.check)  # only to validate the fractions
        return self

    def up_to(self, max_degree: int) -> Self:
        """These options with that largest degree, unless they already limit the degrees."""
        if self.max_degree or self.degrees:
            return self
        return self.replace(max_degree=max_degree)

    @property
    def candidates(self) -> np.ndarray:
        """The variable degrees that a design may use, ascending."""
        largest = self.max_degree or max(self.degrees or _PAPER_DEGREES)
        degrees = np.unique(self.degrees or (*_PAPER_DEGREES, *_HIGHER_DEGREES, largest))
        return degrees[degrees <= largest]
