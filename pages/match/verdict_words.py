"""A verdict as a headline over its details."""

from dash import html

from idma_core import Verdict
from idma_core.analysis import wording

from ..glossary import explained

NEEDS_CODES = "Give every user a code below, or press Design."


def words(headline: str, details: str, tone: str = "") -> html.Div:
    return html.Div([html.Strong(explained(headline), className=tone), html.P(explained(details))])


def tone_of(verdict: Verdict, has_length: bool = False) -> str:
    """Only density evolution is ever green, and only for very long codes."""
    if verdict.few_interferers and (verdict.decodes or not verdict.sharp):
        return "doubt"
    if not verdict.sharp:
        return "" if verdict.cleared else "bad"
    if wording.is_artefact(verdict):
        return "doubt"
    return "bad" if not verdict.decodes else "good" * (verdict.model == "de" and not has_length)


def verdict_words(verdict: Verdict, has_length: bool, remark: str = "") -> html.Div:
    details = f"{wording.explanation(verdict)} {remark}"
    return words(wording.headline(verdict, has_length), details, tone_of(verdict, has_length))
