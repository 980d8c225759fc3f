"""The tuned constants of design for a frame length, each with its origin.

They steer the search. Whatever codes it returns were measured by simulation, so a poor value costs
time or performance, and never makes a reported figure wrong.

"Fitted" values describe measurements, and benchmarks/design_constants.py derives them anew. All
others were chosen by trial, unless their comment names another origin. A "share" is a fraction of
the rates that the scenario's decoding path gives the users. A "style" is a shape of protograph,
with the iterations that it is designed for. A "trial" is a set of codes and its measurement.
"""

from typing import NamedTuple

# Fitted: how far above the Shannon limit real codes work. The length loss is the distance from that
# limit to the normal approximation, and
#     gap = USUAL_GAP_DB[family] + LENGTH_LOSS_FACTOR × length loss.
LENGTH_LOSS_FACTOR = 2.1
USUAL_GAP_DB = {"5G NR": 1.9, "protograph": 0.5, "ensemble": 0.4, "convolutional": 4.0}
# Fitted: a code of k message bits loses about SHORT_CODE_LOSS_DB/√k more than a long one.
SHORT_CODE_LOSS_DB = 12.0

# Other estimates of where codes work.
LONG_CODE_LOSS_DB = 0.2  # what a long code loses against a Gaussian one
SLOW_FADING_LOSS_DB = 1.0  # added to the bound's loss, which takes no factor under outage
WORKING_GAP_DB = 0.4  # above the Shannon limit: the SNR of the ESE curve that codes are matched to
EVEN_LOSSES = 0.005  # users whose losses differ by less than this fraction keep the given path

# Which families are tried.
LONGEST_PROTOGRAPH = 20_000  # message bits
SHORTEST_ENSEMBLE = 3000  # message bits
# Repetition lifts each family's code rate to at least this.
LOWEST_CODE_RATE = {"5G NR": 0.17, "protograph": 0.09, "ensemble": 0.055}

# The first style for messages of k bits. Each figure is its base × (k / REFERENCE_BITS)^exponent.
REFERENCE_BITS = 256
BASE_ITERATIONS = 35
ITERATIONS_EXPONENT = 0.22
LEAST_SIZE_RATIO = 0.3  # the iterations fall no further below this k / REFERENCE_BITS
BASE_DEGREE = 12
DEGREE_EXPONENT = 0.33
PROTOGRAPH_DEGREE_RANGE = (8, 26)
# Once the interference has cleared, each of K short codes can still fail by itself, while the
# interference that they meet before is an average over all. So a code gains by being matched to a
# curve with less of it: by RELIEF_FACTOR·log₂K/√k, up to the most.
RELIEF_FACTOR = 1.3
MOST_RELIEF = 0.28
# The other styles: one for a stronger end, one for a wider tunnel, and a sparser one. Where
# bits would be repeated, the last has half the code rate instead, with more columns and edges.
LARGER_CORE_ROWS = 4
MORE_RELIEF_FACTOR = 1.25
MORE_ITERATIONS_FACTOR = 1.3
LESS_RELIEF_FACTOR = 0.5
LOWER_DEGREE_FACTOR = 0.8
LOWER_RATE_SIZE_FACTOR = 1.75

# Protographs.
MOST_ANNEALED_APART = 4  # with more distinct users, those of one shape share a protograph
FULL_EFFORT_CODES = 2  # more distinct codes than this share the effort of this many

# Ensembles of n code bits have degrees up to √n / ENSEMBLE_DEGREE_DIVISOR, within the range.
ENSEMBLE_DEGREE_DIVISOR = 8
ENSEMBLE_DEGREE_RANGE = (8, 30)
ENSEMBLE_PACE = 0.5  # over the style's iterations: the share of entropy that each must remove
ENSEMBLE_STABILITY = 0.92  # λ₂ η′(1) stays below this fraction of its bound
ENSEMBLE_PASSES = 2  # of density matching

# The rounds of all goals.
FIRST_ROUND_EFFORT = 0.15  # of a full annealing
FINALISTS = 2  # the most promising trials, whose matrices are kept

# New codes replace the present ones only if they need this much less. Unless they lead by the
# second figure, the present ones are measured as closely as they are.
WORTHWHILE_GAIN_DB = 0.05
CLEAR_LEAD_DB = 0.7

# The rounds of a search for the highest rates.
MOST_CONSTELLATION_LOSS = 0.06  # of capacity; a user who would lose more gets more layers
FIRST_ROUND_MARGIN_DB = 0.6  # so that the first codes are likely to work
STYLES_ROUND_MARGIN_DB = -0.1  # since a full effort should beat the quick first round
FINAL_MARGIN_DB = 0.04  # doubles in each round after STEADY_ROUNDS
FINAL_MARGIN_MULTIPLES = (1, 4)  # a bold trial and a safe one
STEADY_ROUNDS = 3
ENOUGH_ROUNDS = 4  # if some codes work
MOST_ROUNDS = 9  # if none do
NEAR_ENOUGH_SHARE = 0.98  # of the bold trial's: working codes above this end the search
FALLBACK_SHARE_FACTOR = 0.7  # by which the rates fall when no trial could be measured
LEAST_SHARE_FACTOR = 0.6  # the furthest that the rates fall after a measured trial


class Measurement(NamedTuple):
    """How closely a stage measures the SNR that a trial needs."""

    time_share: float  # of the design's CPU seconds, at the most
    within_db: float  # half the width of the 95% interval
    frame_errors: int  # the fewest near the target


MEASUREMENTS = {
    "first": Measurement(1 / 120, 0.25, 6),
    "styles": Measurement(1 / 45, 0.07, 25),
    "final": Measurement(1 / 10, 0.06, 25),
    "confirm": Measurement(0.27, 0.06, 30),
}
CHEAP_FER = 0.01  # the first two stages aim no lower
# Failed frames take every iteration, and the last ones save few frames of a protograph.
FULL_ITERATIONS = 1000
QUICK_ITERATIONS = 300
# A measurement starts below the expected SNR, where errors are cheap to find.
START_LOSS_FACTOR = 1.5  # in place of LENGTH_LOSS_FACTOR, for new codes
START_BELOW_DB = 0.4  # below the last result, for codes that are measured again
