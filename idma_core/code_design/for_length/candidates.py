"""Codes for all users at given rates and length, from one of four families."""

import math
from collections.abc import Callable
from typing import Literal

import numpy as np

from ...codes.code import Code
from ...codes.kinds.convolutional import Convolutional
from ...codes.kinds.ensemble import Ensemble
from ...codes.kinds.matrix_code import MAX_EDGES, MAX_NODES, MatrixCode
from ...codes.kinds.nr import NrCode
from ...errors import InputError
from ...model import Model
from ...scenario import MAX_REPEAT, Scenario
from ...theory.arrays import Floats
from ..algorithm_1 import DesignOptions, with_repetition
from ..matching import Matching, alike, path_toward
from ..power_levels import in_levels, level_of
from .protographs import Sizes, Style, annealed_base, ese_curve, lifted_code

_LOWEST_RATES = {"5G NR": 0.17, "protograph": 0.09, "ensemble": 0.055}
_FOUR_STATES = (("5", "7"), ("5", "7", "7"), ("5", "7", "7", "7"))
_SHORT_LOSS_DB = 12.0  # over √k: about what a code of k bits loses, more than a long one
_ANNEALED_APART = 4  # with more distinct users, those of one shape share a protograph


class Recipe(Model):
    """`effort` scales the time spent on the search."""

    family: Literal["5G NR", "protograph", "ensemble", "convolutional"]
    style: Style = Style()
    effort: float = 1.0
    seed: int = 0


def message_bits(scenario: Scenario, rates: Floats) -> Floats:
    """In each user's codeword."""
    return rates * (scenario.length or 0) / scenario.channel().code_bits


def build_candidate(
    scenario: Scenario, rates: Floats, recipe: Recipe, options: DesignOptions
) -> Scenario | str:
    """The scenario, which has a length, with its codes; or else why the family has none."""
    if options.powers == "auto":
        scenario = in_levels(scenario, _with_losses(scenario, rates), level_of(scenario, rates))
    try:
        if recipe.family == "convolutional":
            return _with_trellises(scenario, rates, options)
        if options.repeat != "keep":
            scenario = _repeated(scenario, rates, _LOWEST_RATES[recipe.family])
        return scenario.with_codes(_FAMILIES[recipe.family](scenario, rates, recipe, options))
    except InputError as error:
        return error.message


def _repeated(scenario: Scenario, rates: Floats, lowest: float) -> Scenario:
    """A repetition that divides the length is preferred."""
    length, users = scenario.length or 0, []
    for user in with_repetition(scenario, rates, lowest).users:
        near = range(user.repeat, 2 * user.repeat)
        users.append(user.replace(repeat=next((r for r in near if not length % r), user.repeat)))
    return scenario.replace(users=users)


def _sizes(scenario: Scenario, rates: Floats) -> list[tuple[int, int]]:
    pairs = zip(message_bits(scenario, rates).tolist(), scenario.repeats, strict=True)
    return [(math.ceil(k - 1e-6), (scenario.length or 0) // repeat) for k, repeat in pairs]


def _standard(scenario: Scenario, rates: Floats, *_: object) -> list[Code]:
    return [NrCode(k=k, n=n) for k, n in _sizes(scenario, rates)]


def _with_trellises(scenario: Scenario, rates: Floats, options: DesignOptions) -> Scenario:
    """For messages too short for an LDPC code. Each user gets the most bits within its rate."""
    length, users = scenario.length or 0, []
    for user, most in zip(scenario.users, message_bits(scenario, rates) + 1e-6, strict=True):
        repeats = [user.repeat] if options.repeat == "keep" else range(1, MAX_REPEAT + 1)
        choices = [
            (bits, len(generators), repeat, generators)
            for generators in _FOUR_STATES
            for repeat in repeats
            if 1 <= (bits := length // repeat // len(generators) - 2) <= most
        ]
        if not choices:
            raise InputError("length", f"a user's share of a frame is only {most:.2g} bits")
        *_, repeat, generators = max(choices)
        users.append(user.replace(code=Convolutional(convolutional=generators), repeat=repeat))
    return scenario.replace(users=users)


def _working_point(scenario: Scenario, rates: Floats) -> tuple[Scenario, Floats]:
    """Near the SNR that the codes will need, and a path that favours the short codes."""
    wanted = _with_losses(scenario, rates)
    near = scenario.replace(snr_db=scenario.channel().shannon_limit_db(rates) + 0.4)
    return near, near.vertices if np.ptp(wanted / rates) < 0.005 else path_toward(near, wanted)


def _with_losses(scenario: Scenario, rates: Floats) -> Floats:
    """The Gaussian rates that codes of this length need."""
    return rates * 10 ** ((0.2 + _SHORT_LOSS_DB / np.sqrt(message_bits(scenario, rates))) / 10)


def _protographs(
    scenario: Scenario, rates: Floats, recipe: Recipe, options: DesignOptions
) -> list[Code]:
    rng, style = np.random.default_rng(recipe.seed), recipe.style
    style = style.replace(max_degree=min(style.max_degree, options.max_degree or 1000))
    sizes = [Sizes.of(k, n, style) for k, n in _sizes(scenario, rates)]
    (near, path), group_of = _working_point(scenario, rates), alike(scenario)
    apart = group_of.max() < _ANNEALED_APART
    shapes = [(group if apart else 0, *own[:2]) for group, own in zip(group_of, sizes, strict=True)]
    keys = list(zip(shapes, sizes, strict=True))
    bases, codes = dict[object, np.ndarray](), dict[object, MatrixCode]()
    for k, (shape, own) in enumerate(keys):
        if shape not in bases:
            effort = recipe.effort * min(2 / len(set(shapes)), 1)
            curve = ese_curve(near, path, k)
            bases[shape] = annealed_base(own, scenario.repeats[k], curve, style, effort, rng)
        if (shape, own) not in codes:
            effort = recipe.effort * min(2 / len(set(keys)), 1)
            codes[shape, own] = lifted_code(bases[shape], own, effort, rng)
    return [codes[key] for key in keys]


def _ensembles(
    scenario: Scenario, rates: Floats, recipe: Recipe, options: DesignOptions
) -> list[Code]:
    """With a wide tunnel and few nodes of degree 2. Graphs too large for a file stay ensembles."""
    near, path = _working_point(scenario, rates)
    bits = [n for _, n in _sizes(scenario, rates)]
    options = options.up_to(int(np.clip(math.sqrt(min(bits)) / 8, 8, 30)))
    matching = Matching.of(near, options, rates, near.snr_db).replace(
        path=path.tolist(), pace=0.5 / recipe.style.iterations, stability=0.92
    )
    for _ in range(2):
        matching = matching.matched()
    keys = list(zip(matching.at_share(1.0).ensembles(), bits, strict=True))
    rng = np.random.default_rng(recipe.seed)
    drawn = {key: _drawn(*key, rng) for key in dict.fromkeys(keys)}
    return [drawn[key] for key in keys]


def _drawn(code: Ensemble, bits: int, rng: np.random.Generator) -> Code:
    if code.edge_count(bits) > MAX_EDGES or bits > MAX_NODES:
        return code
    graph = code.realise(bits, rng).graph
    return MatrixCode.from_graph(graph) if graph.length == bits else code


_FAMILIES: dict[str, Callable[[Scenario, Floats, Recipe, DesignOptions], list[Code]]] = {
    "5G NR": _standard,
    "protograph": _protographs,
    "ensemble": _ensembles,
}
