"""Small pieces of text that several pages need."""

from idma_core import Scenario
from idma_core.crowds import describe_scenario


def scenario_name(scenario: Scenario) -> str:
    """The scenario's name, or a description of its users and codes if it has no name."""
    return scenario.name or describe_scenario(scenario)


def counted(count: int, noun: str) -> str:
    """A count with its noun, such as `1 user` or `3 users`."""
    return f"{count} {noun}" if count == 1 else f"{count} {noun}s"
