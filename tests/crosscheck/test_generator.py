"""The generator covers all that can be entered. A new key or choice fails here until it does."""

import inspect
import typing

import numpy as np
import pytest

import idma_core
from crosscheck.generator import draw_case
from idma_core import Fading, MatrixCode, Protograph, ReceiverSettings, Scenario, User
from idma_core.code_design import DesignOptions
from idma_core.codes import Code
from idma_core.codes.method import METHODS
from idma_core.simulation import RECEIVERS, SimulationSettings
from idma_core.sweeps import VARIABLES, SweepSettings


@pytest.fixture(scope="module")
def cases():
    rng = np.random.default_rng(0)
    return [draw_case(rng) for _ in range(300)]


def choices_of(annotation):
    """The words in any `Literal` of a type."""
    if typing.get_origin(annotation) is typing.Literal:
        return set(typing.get_args(annotation))
    return set().union(*map(choices_of, typing.get_args(annotation)))


def values_of(model, cases):
    scenarios = [case.scenario for case in cases]
    users = [user for scenario in scenarios for user in scenario.users]
    everything = [*scenarios, *users, *(user.code for user in users)]
    everything += [part for scenario in scenarios for part in (scenario.fading, scenario.receiver)]
    everything += [SimulationSettings(snr_db=[case.snr_db], **case.run) for case in cases[:100]]
    everything += [DesignOptions(**case.design) for case in cases]
    return [value for value in everything if isinstance(value, model)]


@pytest.mark.parametrize(
    "model",
    [
        Scenario,
        User,
        Fading,
        ReceiverSettings,
        MatrixCode,
        Protograph,
        SimulationSettings,
        DesignOptions,
    ],
)
def test_every_key_varies_and_every_choice_is_drawn(model, cases):
    values = values_of(model, cases)
    for name, field in model.model_fields.items():
        drawn = {repr(getattr(value, name)) for value in values}
        if (model, name) not in [(Scenario, "version"), (MatrixCode, "name")]:
            assert len(drawn) > 1, f"{model.__name__}.{name} never varies"
        assert set(map(repr, choices_of(field.annotation))) <= drawn, name


def test_every_kind_of_code_every_method_and_every_receiver_is_drawn(cases):
    exported = [getattr(idma_core, name) for name in idma_core.__all__]
    kinds = {kind for kind in exported if inspect.isclass(kind) and issubclass(kind, Code)}
    assert {type(code) for code in values_of(Code, cases)} == kinds
    assert {case.run["graphs"] for case in cases} == set(METHODS)
    assert {case.run["receiver"] for case in cases} == set(RECEIVERS)


def test_every_variable_and_every_choice_of_a_sweep_is_drawn(cases):
    assert {key for case in cases for key in case.sweep["vary"]} == set(VARIABLES)
    for key in ("find", "snr_unit"):
        choices = choices_of(SweepSettings.model_fields[key].annotation)
        assert {case.sweep[key] for case in cases} == choices


@pytest.mark.parametrize(
    ("call", "parts", "given_by_checks"),
    [
        ("simulate", ["run"], {"snr_db", "snr_unit", "workers"}),
        ("required", ["run", "target", "search"], {"workers"}),
        ("sweep", ["sweep", "run", "target", "search"], {"workers"}),
        ("threshold", ["run"], {"model", "interference"}),
        ("allocate", ["allocation", "target", "search"], {"workers"}),
        (
            "design",
            ["design", "run", "target", "search"],
            {"fit", "refine", "keep_rates", "workers"},
        ),
    ],
)
def test_every_keyword_of_the_public_calls_is_drawn(call, parts, given_by_checks, cases):
    drawn = {key for case in cases for part in parts for key in getattr(case, part)}
    keywords = set(inspect.signature(getattr(idma_core, call)).parameters) - {"scenario"}
    assert keywords <= drawn | given_by_checks
