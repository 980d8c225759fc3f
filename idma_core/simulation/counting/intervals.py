"""95% confidence intervals for error rates. The frame, not the bit, is the independent trial."""

from scipy.special import betaincinv, gammaincinv

TAIL = 0.025  # the probability beyond each end of an interval
WORST_FRAME = 0.5  # a frame that fails outright has half of its bits wrong
_LEAST_VARIANCE = 1e-9  # a gamma distribution needs one above 0


def fer_interval(errors: int, frames: int) -> tuple[float, float]:
    """Return Clopper and Pearson's exact binomial interval for `errors` in `frames`."""
    low = betaincinv(errors, frames - errors + 1, TAIL) if errors else 0.0
    high = betaincinv(errors + 1, frames - errors, 1 - TAIL) if errors < frames else 1.0
    return float(low), float(high)


def ber_interval(errors: int, squares: int, bits: int, frames: int) -> tuple[float, float]:
    """Return the interval of a BER of `errors` in `bits`, both summed over the `frames`.

    `squares` sums the square of each frame's bit errors.

    This is Fay and Feuer's gamma interval for a weighted count (Statistics in Medicine, 1997),
    with the sample variance. Its upper end allows for one more frame that fails outright, since
    rare heavy frames can dominate a BER without having been seen. So with no errors it is about
    1.8/frames, however long a frame is.
    """
    low, high = _count_interval(errors, squares, bits, frames, WORST_FRAME * bits / frames)
    # The upper end exceeds a BER of 1/2 only as far as the lower end's mirror image does.
    ceiling = max(WORST_FRAME, (2 * errors - low) / bits)
    return low / bits, min(high / bits, ceiling, 1.0)


def bler_interval(
    errors: int, squares: int, users: int, frame_errors: int, frames: int
) -> tuple[float, float]:
    """Return the interval of a BLER from its block `errors`, one for each wrong user of a frame.

    The users of a frame tend to fail together, so this is the gamma interval of `ber_interval`,
    with `squares` summing the square of each frame's wrong users. Its upper end allows for one more
    frame in which all fail. A BLER lies between FER/`users` and the FER, and so do the ends.
    """
    fer_low, fer_high = fer_interval(frame_errors, frames)
    if users == 1:
        return fer_low, fer_high
    blocks = users * frames
    low, high = _count_interval(errors, squares, blocks, frames, worst_frame_errors=users)
    low = min(max(low / blocks, fer_low / users), fer_low)
    return low, min(high / blocks, fer_high)


def _count_interval(
    errors: int, squares: int, trials: int, frames: int, worst_frame_errors: float
) -> tuple[float, float]:
    """Return the gamma interval of the expected number of errors."""
    sample_variance = (squares * frames - errors**2) / (frames - 1) if frames > 1 else squares
    # Trials err independently at best, which matters when all frames happen to be alike.
    binomial_variance = errors * (1 - errors / trials)
    variance = max(sample_variance, binomial_variance, _LEAST_VARIANCE)
    low = _gamma_quantile(errors, variance, TAIL) if errors else 0.0
    high = _gamma_quantile(errors + worst_frame_errors, variance + worst_frame_errors**2, 1 - TAIL)
    return low, high


def _gamma_quantile(mean: float, variance: float, level: float) -> float:
    """Return a quantile of the gamma distribution with this mean and variance."""
    return float(gammaincinv(mean**2 / variance, level) * variance / mean)
