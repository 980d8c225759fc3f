"""Choose where a search for the required SNR starts, and how long its frames are."""

from ...analysis import de_verdict, exit_verdict
from ...model import Model
from ...scenario import Scenario
from ..cost import frame_seconds
from .settings import SearchSettings

# All of these were chosen by trial. A poor first guess costs the search only further rounds.
# Under slow fading, the bound is the SNR at which outage meets the target.
_ABOVE_BOUND_DB = 1
_ABOVE_THRESHOLD_DB = 0.4  # of density evolution, for shortened frames
_LEAST_ABOVE_LIMIT_DB = 0.4
_ABOVE_LIMIT_WITHOUT_THRESHOLD_DB = 10
_LARGEST_LENGTH_PENALTY_DB = 2  # of the bound over the Shannon limit
_WATERFALL_BER = 1e-3  # the model's SNR for this BER is taken for the waterfall's

# Frames are shortened until the time allowed covers `_FRAMES_WANTED` of `_TYPICAL_ITERATIONS`.
_FRAMES_WANTED, _TYPICAL_ITERATIONS = 150, 150
_SHORTEST_CODE = 8000  # bits, before repetition


class Start(Model):
    """What is known before the first frame is run."""

    guess_db: float  # where to look first
    limit_db: float  # the Shannon limit for the target
    bound_db: float  # about the least that any code of the true length needs
    length: int  # of the frames that are run
    threshold_db: float | None = None  # of density evolution, only if the true frames are longer


def start_search(scenario: Scenario, settings: SearchSettings) -> Start:
    """Work out the limits and a first guess, and shorten the frames if time is short."""
    length = settings.frame.length
    scenario = scenario.replace(length=length)
    limit_db, bound_db = settings.target.references(scenario, length)

    affordable_length = _affordable_length(scenario, settings)
    if affordable_length < length:
        threshold_db = de_verdict(scenario).threshold_db
        if threshold_db is not None:
            return Start(
                guess_db=threshold_db + _ABOVE_THRESHOLD_DB,
                limit_db=limit_db,
                bound_db=bound_db,
                length=affordable_length,
                threshold_db=threshold_db,
            )
    guess_db = _first_guess_db(scenario, settings, limit_db, bound_db)
    return Start(guess_db=guess_db, limit_db=limit_db, bound_db=bound_db, length=length)


def _first_guess_db(
    scenario: Scenario, settings: SearchSettings, limit_db: float, bound_db: float
) -> float:
    """Guess the SNR of the waterfall: as a rule the EXIT model's, plus what the length costs."""
    if settings.start_db is not None:
        return settings.start_db
    if scenario.fades_slowly:
        return bound_db + _ABOVE_BOUND_DB

    verdict = exit_verdict(scenario)
    wanted_ber = _WATERFALL_BER
    if settings.target.kind == "ber":
        wanted_ber = max(settings.target.rate, _WATERFALL_BER)
    sufficient_db = [snr_db for snr_db, ber, _ in verdict.ber_curve if ber < wanted_ber]
    model_db = min(sufficient_db, default=verdict.threshold_db)
    if model_db is None:
        return limit_db + _ABOVE_LIMIT_WITHOUT_THRESHOLD_DB
    length_penalty_db = min(bound_db - limit_db, _LARGEST_LENGTH_PENALTY_DB)
    return max(model_db, limit_db + _LEAST_ABOVE_LIMIT_DB) + length_penalty_db


def _affordable_length(scenario: Scenario, settings: SearchSettings) -> int:
    """Return the frames' length, halved while the time allowed would cover too few of them.

    Only codes that adapt to the frame and have a threshold are shortened, and not in slow fading.
    """
    if (
        scenario.fixed_length()
        or scenario.fades_slowly
        or not all(code.is_sharp for code in scenario.codes())
    ):
        return settings.frame.length
    frame = settings.frame.replace(iterations=min(settings.frame.iterations, _TYPICAL_ITERATIONS))
    shortest_frame = _SHORTEST_CODE * max(scenario.repeats)
    while (
        frame.length >= 2 * shortest_frame
        and _FRAMES_WANTED * frame_seconds(scenario, frame) > settings.seconds
    ):
        frame = frame.replace(length=frame.length // 2)
    return frame.length
