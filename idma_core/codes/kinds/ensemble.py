"""An LDPC ensemble, given by its degree distributions in the edge perspective."""

from collections.abc import Callable, Mapping
from typing import Self

import numpy as np
from pydantic import field_validator, model_validator

from ...errors import InputError, quote
from ..code import GraphCode
from ..degrees import MAX_DEGREE, Degrees
from ..edge_types import EdgeTypes, one_type
from ..graphs.node_counts import node_counts
from ..method import PRESENT, Method
from ..realised import RealisedCode

ROUNDING = 0.01  # by which published fractions may miss a sum of 1
_FLOAT_ERROR = 1e-12


class Ensemble(Degrees, GraphCode):
    """`variable[i]` is λ_i and `check[j]` is η_j: the fraction of edges at nodes of that degree.

    Keys are node degrees, so λ_i multiplies x^(i−1). Fractions are stored as given and may miss
    a sum of 1 by rounding; the array properties are renormalised.

    >>> Ensemble(variable={3: 1}, check={6: 1}).rate
    0.5
    """

    @classmethod
    def unchecked(cls, variable: Mapping[int, float], check: Mapping[int, float]) -> "Ensemble":
        """The degrees of another code, which need not be a usable code themselves.

        With punctured bits or dependent rows, the rate that they suggest may be 0 or less.
        """
        return cls.model_construct(variable=variable, check=check)

    @field_validator("variable", "check", mode="wrap")
    @classmethod
    def _check_fractions(
        cls, given: Mapping, validate: Callable[[Mapping], Mapping[int, float]]
    ) -> Mapping[int, float]:
        fractions = validate(given)
        if len(fractions) != len(given):
            raise InputError("", "names a degree twice; keep one entry for each degree")
        for degree, fraction in fractions.items():
            if not 1 <= degree <= MAX_DEGREE:
                raise InputError("", f"degree {degree} is outside 1 to {MAX_DEGREE}")
            if fraction < 0:
                raise InputError("", f"degree {degree} has the negative fraction {quote(fraction)}")
        total = float(sum(fractions.values()))
        if abs(total - 1) > ROUNDING + _FLOAT_ERROR:
            raise InputError("", f"the fractions sum to {quote(total)}; make them sum to 1")
        return dict(sorted(fractions.items()))

    @model_validator(mode="after")
    def _check_rate(self) -> Self:
        if self.rate <= _FLOAT_ERROR:
            raise InputError(
                "",
                f"the code rate is {round(self.rate, 10):z.4g}, and must be above 0; "
                "raise the check degrees or lower the variable degrees",
            )
        return self

    @property
    def ensemble(self) -> Self:
        return self

    @property
    def loop_gain(self) -> float:
        """λ₂ η′(1), the factor of the stability condition."""
        lambda_2 = self.variable_fractions[self.variable_degrees == 2].sum()
        return float(lambda_2 * (self.check_fractions @ (self.check_degrees - 1)))

    @property
    def short_name(self) -> str:
        if len(self.variable) == len(self.check) == 1:
            return f"({min(self.variable)},{min(self.check)})"
        return "irregular LDPC"

    def describe(self) -> str:
        variable, check = self.variable_degrees, self.check_degrees
        if len(variable) == len(check) == 1:
            return f"the regular ({variable[0]},{check[0]}) LDPC ensemble"
        return f"an irregular LDPC ensemble with variable degrees up to {variable[-1]}"

    def edge_types(self) -> EdgeTypes:
        """A multi-edge ensemble with a single edge type, and a class of nodes for each degree."""
        variables = one_type(self.variable_degrees, self.variable_fractions)
        checks = one_type(self.check_degrees, self.check_fractions)
        sent_once = np.ones_like(self.variable_degrees)
        return EdgeTypes(
            variables, checks, nodes=self.node_fractions, copies=sent_once, edges=np.ones(1)
        )

    def realise(
        self, bits: int, rng: np.random.Generator, method: Method = PRESENT
    ) -> RealisedCode:
        from ..encoding.realised_graph import RealisedGraph  # numba is slow to load
        from ..graphs.forest_sampling import sample_forest
        from ..graphs.sampling import sample_graph

        if method.draws_forests:  # as release 0.1 did, whose stored runs must go on alike
            graph = sample_forest(self, bits, rng)
        else:
            graph = sample_graph(self, bits, rng, method)
        return RealisedGraph(
            tanner_graph=graph, copies=np.ones(graph.length, np.int64), method=method
        )

    def edge_count(self, bits: int) -> int:
        return node_counts(self, bits).edge_count
