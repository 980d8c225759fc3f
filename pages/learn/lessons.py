"""The words of the lessons. `scenes` computes what each one shows."""

from collections.abc import Callable
from typing import NamedTuple

from . import scenes


class Slider(NamedTuple):
    label: str
    low: float
    high: float
    step: float
    start: float
    names: tuple[str, ...] = ()


class Lesson(NamedTuple):
    """`text` and `task` are Markdown with TeX. `page` is where the lesson's scenario opens."""

    title: str
    text: str
    task: str
    slider: Slider
    scene: Callable[[float], scenes.Scene]
    page: str


LESSONS = (
    Lesson(
        "Soft cancellation",
        r"""
Four users send $x_k = \pm 1$ at the same time, and the receiver hears only their sum. To user 1,
the other three are noise, three times as strong as its own signal.

Each decoder (DEC) makes a soft guess $m_j$ of its symbols, between $-1$ and $1$. The elementary
signal estimator (ESE) subtracts the guesses of the others:

$$
y_1 = y - \sum_{j \ne 1} \sqrt{g_j}\, m_j
$$

Here $g_j$ is a user's power. A cleaner $y_1$ gives a better guess, which cleans the others' samples
in turn. No user is ever decoded alone.
""",
        "Step through the iterations. When could you first read the bits by eye?",
        Slider("Iteration", 0, 8, 1, 0),
        scenes.cancellation,
        "/simulate",
    ),
    Lesson(
        "Area equals rate",
        r"""
Two numbers describe a user's progress: the SNR $\rho$ that the ESE delivers, and the mean-square
error $v$ of the decoder's guesses. As all users improve, $v$ falls and $\rho$ rises. That traces
the **ESE curve**.

A code whose decoder just keeps up with this curve has the rate

$$
R = \frac{1}{\ln 2} \int_0^\infty \frac{v}{1 + \rho v}\, d\rho
$$

in bits per channel use. The integrand is the error left once both messages are combined. It is
shaded in the plot.
""",
        "Raise the SNR. The curve moves right, and the area keeps pace with the rate.",
        Slider("Sum SNR, dB", -6, 9, 0.5, 0),
        scenes.area,
        "/",
    ),
    Lesson(
        "Every path, one sum",
        r"""
The users' errors travel from $(1, 1)$ to $(0, 0)$. On the way, user $k$ earns rate whenever its own
error falls:

$$
dR_k = \frac{-g_k\, dv_k}{(g_1 v_1 + g_2 v_2 + \sigma^2) \ln 2}
$$

with powers $g_k$ and noise $\sigma^2$. Add the two, and you have the fall of
$\log_2(g_1 v_1 + g_2 v_2 + \sigma^2)$, whose contours are drawn. Like the height lost on a walk
downhill, that depends only on where you start and end.

So the path cannot change the sum rate. It only decides who gets which share.
""",
        "Bend the path both ways. Which user gains: the one that improves early, or late?",
        Slider("Bend", -1, 1, 0.05, 0.5),
        scenes.same_sum,
        "/",
    ),
    Lesson(
        "SIC or smooth",
        r"""
Successive interference cancellation (SIC) is the path along the edges of the square: decode one
user fully, remove it, and decode the next.

Each user then sees one fixed SNR while it is decoded, so its ESE curve is a single step. A good
single-user code has just that shape. But with $K$ users, SIC reaches only the $K!$ corners of the
capacity region.

A smooth path reaches every point between them, with no time sharing. Its curves are slopes, and
they call for codes that give useful guesses long before they can decode.
""",
        "Move from the straight path to SIC, and watch both slopes turn into steps.",
        Slider("From straight (0) to SIC (1)", 0, 1, 0.05, 0),
        scenes.corners,
        "/",
    ),
    Lesson(
        "Why a good code fails",
        r"""
The regular (3,6) code has rate 1/2, and alone it decodes about 1 dB from capacity. But it is close
to all or nothing: well below its threshold, its guesses say very little.

Give it to two equal users. Each starts at

$$
\rho = \frac{1/2}{1/2 + \sigma^2} < 1
$$

with noise $\sigma^2$. There the dashed DEC curve lies almost at $v = 1$. Where it meets the solid
ESE curve, the iterations stop.

A matched code has many bits that are in only two checks. It helps a little from the start, and so
keeps a tunnel open.
""",
        "Find the least SNR at which each code decodes. How many dB does matching save?",
        Slider("Sum SNR, dB", 4, 16, 1, 7),
        scenes.failure,
        "/match",
    ),
    Lesson(
        "Which Gaussian to trust",
        r"""
Two different things are taken to be Gaussian.

**The interference.** The ESE treats what is left of the other users as Gaussian noise. Density
evolution (DE) follows whole distributions, so it can test that: run it once with Gaussian
interference, and once with the true one.

**The decoder's messages.** The EXIT model goes further, and reduces each distribution to one
number. That suits regular codes. In a low-rate irregular code, the messages are a mix of very weak
and very strong ones, and the model is too hopeful: it can even beat the Shannon limit.

So use EXIT to explore, and DE to decide.
""",
        "Compare the three cases. Which assumption moves the threshold more?",
        Slider("Codes", 0, 2, 1, 1, ("(3,6), one user", "Four users", "The paper's case 1")),
        scenes.models,
        "/match",
    ),
)
