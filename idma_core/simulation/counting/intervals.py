"""95% confidence intervals for error rates. The frame, not the bit, is the independent trial."""

from scipy.special import betaincinv, gammaincinv

TAIL = 0.025
WORST_FRAME = 0.5  # a frame that fails outright has half of its bits wrong


def fer_interval(errors: int, frames: int) -> tuple[float, float]:
    """Clopper and Pearson's exact binomial interval."""
    low = betaincinv(errors, frames - errors + 1, TAIL) if errors else 0.0
    high = betaincinv(errors + 1, frames - errors, 1 - TAIL) if errors < frames else 1.0
    return float(low), float(high)


def ber_interval(errors: int, squares: int, bits: int, frames: int) -> tuple[float, float]:
    """From the sum of each frame's bit `errors`, and of their `squares`, in `bits` in all.

    This is Fay and Feuer's gamma interval for a weighted count (Statistics in Medicine, 1997),
    with the sample variance. Its upper end allows for one more frame that fails outright, since
    rare heavy frames can dominate a BER without having been seen. So with no errors it is about
    1.8/frames, however long a frame is.
    """
    heavy = WORST_FRAME * bits / frames
    variance = (squares * frames - errors**2) / (frames - 1) if frames > 1 else squares
    # Bits err independently at best, which matters when all frames happen to be alike.
    variance = max(variance, errors * (1 - errors / bits), 1e-9)
    low = _gamma_quantile(errors, variance, TAIL) if errors else 0.0
    high = _gamma_quantile(errors + heavy, variance + heavy**2, 1 - TAIL)
    return low / bits, min(high / bits, max(WORST_FRAME, (2 * errors - low) / bits), 1.0)


def _gamma_quantile(mean: float, variance: float, level: float) -> float:
    return float(gammaincinv(mean**2 / variance, level) * variance / mean)
