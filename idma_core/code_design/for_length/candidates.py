"""Codes for all users at given rates and length, from one of four families.

`rates` are always the users' own, in bits a channel use. A path is the route along which the users'
MSEs fall from 1 to 0, and it fixes each user's ESE curve. A `Style` is the shape of a protograph
and the iterations that it is designed for; its `relief` is the share by which the design discounts
the interference.
"""

import math
from collections.abc import Callable, Iterator
from typing import Literal

import numpy as np

from ...codes.code import Code
from ...codes.kinds.convolutional import Convolutional
from ...codes.kinds.ensemble import Ensemble
from ...codes.kinds.matrix_code import MAX_EDGES, MAX_NODES, MatrixCode
from ...codes.kinds.nr import NrCode
from ...errors import InputError
from ...model import Model
from ...scenario import Scenario
from ...theory.arrays import Floats
from ...user import MAX_REPEAT
from ..code_rates import with_repetition
from ..matching import Matching, path_toward, user_groups
from ..options import DesignOptions
from ..power_levels import in_levels, level_of
from . import constants
from .parity_last import with_parity_last
from .protographs import FEWEST_BITS, Sizes, Style, annealed_base, ese_curve, lifted_code

# Generators in octal of four-state codes, of rates 1/2, 1/3 and 1/4.
_FOUR_STATES = (("5", "7"), ("5", "7", "7"), ("5", "7", "7", "7"))
_ROUNDING_BITS = 1e-6  # a count of bits this near to a whole number is that number


class Recipe(Model):
    """How to build a candidate. `effort` scales the time spent on the search.

    The "present" codes come with the scenario, and are not built.
    """

    family: Literal["5G NR", "protograph", "ensemble", "convolutional", "present"]
    style: Style = Style()
    effort: float = 1.0
    seed: int = 0
    halves_rate: bool = False  # halves the family's lowest code rate, for less repetition


def message_bits(scenario: Scenario, rates: Floats) -> Floats:
    """The message bits in each user's codeword, not rounded."""
    return rates * (scenario.length or 0) / scenario.channel().code_bits


def promising_recipes(scenario: Scenario, rates: Floats, options: DesignOptions) -> list[Recipe]:
    """The recipes worth trying at these rates, the likeliest first."""
    bits = message_bits(scenario, rates)
    typical_bits = float(np.exp(np.log(bits).mean()))
    size_ratio = typical_bits / constants.REFERENCE_BITS
    growth = max(size_ratio, constants.LEAST_SIZE_RATIO) ** constants.ITERATIONS_EXPONENT
    iterations = round(constants.BASE_ITERATIONS * growth)
    unbounded_degree = constants.BASE_DEGREE * size_ratio**constants.DEGREE_EXPONENT
    degree = round(np.clip(unbounded_degree, *constants.PROTOGRAPH_DEGREE_RANGE))
    relief = constants.RELIEF_FACTOR * math.log2(len(bits)) / math.sqrt(typical_bits)
    relief = min(relief, constants.MOST_RELIEF)
    first = Style(iterations=iterations, max_degree=degree, relief=relief)
    larger_core = first.replace(
        core_rows=constants.LARGER_CORE_ROWS, relief=constants.MORE_RELIEF_FACTOR * relief
    )
    slower = first.replace(
        iterations=round(constants.MORE_ITERATIONS_FACTOR * iterations),
        relief=constants.LESS_RELIEF_FACTOR * relief,
    )
    sparser = first.replace(max_degree=round(constants.LOWER_DEGREE_FACTOR * degree))

    # Only an ensemble can obey a choice of degrees.
    has_chosen_degrees = options.degrees is not None or options.check is not None
    suits_protograph = bits.min() >= FEWEST_BITS and bits.max() <= constants.LONGEST_PROTOGRAPH
    recipes = []
    if suits_protograph and not has_chosen_degrees:
        for seed, style in enumerate([first, larger_core, slower, sparser]):
            recipes.append(Recipe(family="protograph", style=style, seed=seed))
        would_repeat = bits.max() < constants.LOWEST_CODE_RATE["protograph"] * (
            scenario.length or 0
        )
        if would_repeat and options.repeat != "keep":
            factor = constants.LOWER_RATE_SIZE_FACTOR
            larger = first.replace(
                columns=round(factor * first.columns), max_degree=round(factor * degree)
            )
            recipes[-1] = recipes[-1].replace(style=larger, halves_rate=True)
    if bits.max() >= constants.SHORTEST_ENSEMBLE or has_chosen_degrees:
        recipes += [Recipe(family="ensemble", style=style) for style in (first, slower)]
    return recipes


def build_candidate(
    scenario: Scenario, rates: Floats, recipe: Recipe, options: DesignOptions
) -> Scenario | str:
    """The scenario, which has a length, with its codes; or else why the family has none."""
    if options.powers == "auto":
        scenario = in_levels(scenario, _with_losses(scenario, rates), level_of(scenario, rates))
    try:
        if recipe.family == "convolutional":
            return _with_convolutional_codes(scenario, rates, options)
        if options.repeat != "keep":
            lowest = constants.LOWEST_CODE_RATE[recipe.family]
            scenario = _repeated(scenario, rates, lowest / 2 if recipe.halves_rate else lowest)
        return scenario.with_codes(_LDPC_FAMILIES[recipe.family](scenario, rates, recipe, options))
    except InputError as error:
        return error.message


def _repeated(scenario: Scenario, rates: Floats, lowest_rate: float) -> Scenario:
    """The scenario with enough repetition for that code rate, dividing the length if it can."""
    length = scenario.length or 0
    users = []
    for user in with_repetition(scenario, rates, lowest_rate).users:
        divisors = (count for count in range(user.repeat, 2 * user.repeat) if length % count == 0)
        users.append(user.replace(repeat=next(divisors, user.repeat)))
    return scenario.replace(users=users)


def _code_sizes(scenario: Scenario, rates: Floats) -> list[tuple[int, int]]:
    """Each user's (k, n): its message bits, and its code bits before repetition."""
    length = scenario.length or 0
    pairs = zip(message_bits(scenario, rates).tolist(), scenario.repeats, strict=True)
    return [(math.ceil(bits - _ROUNDING_BITS), length // repeat) for bits, repeat in pairs]


def _nr_codes(scenario: Scenario, rates: Floats, *_: object) -> list[Code]:
    return [NrCode(k=k, n=n) for k, n in _code_sizes(scenario, rates)]


def _with_convolutional_codes(
    scenario: Scenario, rates: Floats, options: DesignOptions
) -> Scenario:
    """The scenario with codes for messages too short for LDPC: the most bits within each rate.

    Of equal choices, the code of the lowest rate wins, and then the most repetition.
    """
    allowed_bits = message_bits(scenario, rates) + _ROUNDING_BITS
    users = []
    for user, most_bits in zip(scenario.users, allowed_bits, strict=True):
        repeats = [user.repeat] if options.repeat == "keep" else list(range(1, MAX_REPEAT + 1))
        choices = [
            (bits, len(code.convolutional), repeat, code)
            for bits, repeat, code in _convolutional_choices(scenario.length or 0, repeats)
            if bits <= most_bits
        ]
        if not choices:
            raise InputError("length", f"a user's share of a frame is only {most_bits:.2g} bits")
        _, _, repeat, code = max(choices, key=lambda choice: choice[:3])
        users.append(user.replace(code=code, repeat=repeat))
    return scenario.replace(users=users)


def _convolutional_choices(
    length: int, ascending_repeats: list[int]
) -> Iterator[tuple[int, int, Convolutional]]:
    """The message bits, repetition and code of every choice that fits in the frame."""
    for generators in _FOUR_STATES:
        code = Convolutional(convolutional=generators)
        for repeat in ascending_repeats:
            try:
                bits = code.message_bits(length // repeat)
            except InputError:  # there is no room for one bit and the tail
                break
            yield bits, repeat, code


def _working_point(scenario: Scenario, rates: Floats) -> tuple[Scenario, Floats]:
    """The scenario near the SNR that the codes will need, and a path that favours short codes."""
    wanted = _with_losses(scenario, rates)
    limit_db = scenario.channel().shannon_limit_db(rates)
    working = scenario.replace(snr_db=limit_db + constants.WORKING_GAP_DB)
    if np.ptp(wanted / rates) < constants.EVEN_LOSSES:
        return working, working.vertices
    return working, path_toward(working, wanted)


def _with_losses(scenario: Scenario, rates: Floats) -> Floats:
    """The Gaussian rates that codes of this length need, in order to carry `rates`."""
    short_loss_db = constants.SHORT_CODE_LOSS_DB / np.sqrt(message_bits(scenario, rates))
    return rates * 10 ** ((constants.LONG_CODE_LOSS_DB + short_loss_db) / 10)


def _protographs(
    scenario: Scenario, rates: Floats, recipe: Recipe, options: DesignOptions
) -> list[Code]:
    """Lifted protographs. One is annealed for each shape, and lifted once for each size."""
    rng = np.random.default_rng(recipe.seed)
    style = recipe.style
    if options.max_degree:
        style = style.replace(max_degree=min(style.max_degree, options.max_degree))
    all_sizes = [Sizes.of(k, n, style) for k, n in _code_sizes(scenario, rates)]
    working, path = _working_point(scenario, rates)
    group_of = user_groups(scenario)
    if group_of.max() >= constants.MOST_ANNEALED_APART:
        group_of = np.zeros_like(group_of)
    shapes = [
        (group, sizes.message_columns, sizes.sent_columns)
        for group, sizes in zip(group_of, all_sizes, strict=True)
    ]
    keys = list(zip(shapes, all_sizes, strict=True))
    annealing_effort = recipe.effort * min(constants.FULL_EFFORT_CODES / len(set(shapes)), 1)
    lifting_effort = recipe.effort * min(constants.FULL_EFFORT_CODES / len(set(keys)), 1)
    bases: dict[object, np.ndarray] = {}
    codes: dict[object, MatrixCode] = {}
    for user, (shape, sizes) in enumerate(keys):
        if shape not in bases:
            curve = ese_curve(working, path, user)
            repeat = scenario.repeats[user]
            bases[shape] = annealed_base(sizes, repeat, curve, style, annealing_effort, rng)
        if (shape, sizes) not in codes:
            codes[shape, sizes] = lifted_code(bases[shape], sizes, lifting_effort, rng)
    return [codes[key] for key in keys]


def _ensembles(
    scenario: Scenario, rates: Floats, recipe: Recipe, options: DesignOptions
) -> list[Code]:
    """Graphs drawn from ensembles that have a wide tunnel and few nodes of degree 2."""
    working, path = _working_point(scenario, rates)
    code_bits = [n for _, n in _code_sizes(scenario, rates)]
    max_degree = math.sqrt(min(code_bits)) / constants.ENSEMBLE_DEGREE_DIVISOR
    options = options.up_to(int(np.clip(max_degree, *constants.ENSEMBLE_DEGREE_RANGE)))
    matching = Matching.of(working, options, rates, working.snr_db).replace(
        path=path.tolist(),
        pace=constants.ENSEMBLE_PACE / recipe.style.iterations,
        stability=constants.ENSEMBLE_STABILITY,
    )
    for _ in range(constants.ENSEMBLE_PASSES):
        matching = matching.matched()
    keys = list(zip(matching.at_share(1.0).ensembles(), code_bits, strict=True))
    rng = np.random.default_rng(recipe.seed)
    drawn = {key: _drawn(*key, rng) for key in dict.fromkeys(keys)}
    return [drawn[key] for key in keys]


def _drawn(code: Ensemble, bits: int, rng: np.random.Generator) -> Code:
    """A matrix of length `bits`; or the ensemble, if none has that length or fits a file."""
    if code.edge_count(bits) > MAX_EDGES or bits > MAX_NODES:
        return code
    graph = code.realise(bits, rng).graph
    if graph.length != bits:
        return code
    return with_parity_last(MatrixCode.from_graph(graph), circulant_size=1, rng=rng)


_LDPC_FAMILIES: dict[str, Callable[[Scenario, Floats, Recipe, DesignOptions], list[Code]]] = {
    "5G NR": _nr_codes,
    "protograph": _protographs,
    "ensemble": _ensembles,
}
