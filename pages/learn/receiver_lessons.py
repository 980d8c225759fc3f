"""The words of the lessons on real receivers."""

from . import receiver_scenes as scenes
from .lesson import Lesson, Slider

LESSONS = {
    "pilots": Lesson(
        "Not knowing the channel",
        r"""
On a radio channel, each user's signal is multiplied by a random complex **gain** $h_k$. This is
**fading**. A gain holds for some channel uses, its **coherence**; here, for one frame. To cancel a
user, the receiver must know its gain.

So each user also sends $P$ **pilots**: symbols that the receiver knows. With at least as many
pilots as users, their sequences can be orthogonal. The **normalised MSE (NMSE)** of the estimated
gain is then

$$
\mathrm{NMSE} = \frac{1}{1 + P g_k / \sigma^2}
$$

But pilots carry no message. At a fixed energy for each message bit, $E_b/N_0$, they take it from
the data. So the **block error rate (BLER)**, the share of wrong messages, first falls and then
rises.

**Iterative estimation** uses the decoders' soft guesses as further pilots. Better guesses give
better gains, and those give better guesses, until the whole frame serves as pilots.
""",
        task="Add pilots. How many does each receiver need to come close to known gains?",
        question="Why do two pilots alone fail for four users, however little noise there is?",
        answer="Two samples are two equations for four unknown gains. Half of the gains' power "
        "stays unknown, so the NMSE is −3 dB at best. The data must supply the missing equations.",
        slider=Slider.of_names("Pilots", tuple(map(str, scenes.PILOTS)), start=1),
        scene=scenes.estimation,
        page="/simulate",
    ),
    "map": Lesson(
        "What the Gaussian approximation costs",
        r"""
The ESE describes what is left of the other users by a mean and a variance, as if it were Gaussian
noise. This is the **Gaussian approximation**. Its work grows only in proportion to the number of
users $K$.

The exact **maximum a posteriori (MAP) detector** knows that the others send QPSK. For user 1's
symbol, it adds up all that they might have sent, each weighed by the decoders' guesses:

$$
p(y \mid x_1) = \sum_{x_2 \dots x_K} p(y \mid \mathbf{x}) \prod_{j \ne 1} P(x_j)
$$

The vector $\mathbf{x}$ of all symbols has $4^K$ values, which each channel use must try: 256 for
four users, and four billion for sixteen.

With few strong users and little noise, the interference is a handful of separate points. MAP can
tell them apart, but the ESE sees one wide cloud. In some fades its iterations never start, at any
SNR, and that leaves an **error floor**. With codes of a lower rate they do start, and the two
detectors are nearly equal.
""",
        task="Add users until the curves part. Then give the four users repetition.",
        question="Why does more power not remove the ESE's error floor?",
        answer="In the first iteration, the ESE takes all other users as noise, and they grow "
        "with the signal. If the gains are alike, no user's ρ is then high enough for its decoder "
        "to help.",
        slider=Slider.of_names("Users", tuple(scenes.LOADS), start=1),
        scene=scenes.detectors,
        page="/simulate",
    ),
}
