"""A verdict as a headline over its details.

A `Verdict` says whether very long codes decode, by density evolution or by the EXIT estimate. It is
`sharp` unless some code's BER only falls gradually; then `cleared` says whether each user does
nearly as well as alone. With `few_interferers`, the interference is far from Gaussian, and both
models can be far too hopeful.
"""

from dash import html

from idma_core import Verdict
from idma_core.analysis import wording

from ..glossary import explained

NEEDS_CODES = "Give every user a code, or press Design."


def words(headline: str, details: str, tone: str = "") -> html.Div:
    """A headline over its details. `tone` is the headline's CSS class."""
    return html.Div([html.Strong(explained(headline), className=tone), html.P(explained(details))])


def tone_of(verdict: Verdict) -> str:
    """The CSS class of a verdict's headline: `good`, `bad`, `doubt` or none.

    Only density evolution is ever good.
    """
    if verdict.few_interferers and (verdict.decodes or not verdict.sharp):
        return "doubt"
    if not verdict.sharp:
        return "" if verdict.cleared else "bad"
    if wording.is_artefact(verdict):  # its threshold lies below the Shannon limit
        return "doubt"
    if not verdict.decodes:
        return "bad"
    return "good" if verdict.model == "de" else ""


def is_enough_words(is_met: bool | None) -> str:
    """Whether an SNR meets a measured requirement, in words. `None` means that it is unclear."""
    if is_met is None:
        return "That is too close to call"
    return "That is enough" if is_met else "That is not enough"
