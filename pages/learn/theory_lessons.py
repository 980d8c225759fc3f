"""The words of the lessons on what IDMA is, and why it works."""

from . import scenes
from .lesson import Lesson, Slider

LESSONS = {
    "access": Lesson(
        "Sharing one channel",
        r"""
Two phones send to one base station, which hears the sum of their signals, plus **additive white
Gaussian noise (AWGN)**. How fast can each of them send? This is the **multiple-access problem**.

A user's **rate** $R$ is the number of message bits that it sends in each use of the channel. With
received powers $g_1$ and $g_2$, and noise of power $\sigma^2$, the **achievable rates** are those
with

$$
R_1 + R_2 \le \log_2\left(1 + \frac{g_1 + g_2}{\sigma^2}\right)
$$

as long as neither exceeds what it could send alone. These three bounds make a pentagon, the
**capacity region**. The ratio $(g_1 + g_2)/\sigma^2$ is the **sum SNR**.

The best rates lie on the slanted side. **Time-division multiple access (TDMA)**, in which the users
take turns, touches it at only one point. Taking the other user as noise falls short of it.
**Interleave-division multiple access (IDMA)** reaches all of it with a simple receiver: the users
send at once, and are pulled apart step by step.
""",
        task="Raise the SNR, and watch the cross fall behind.",
        question="Why does more power help so little when each user takes the other as noise?",
        answer="The interference grows with the signal. With equal powers, each user's ratio of "
        "signal to interference stays under 1, so its rate stays under 1 bit.",
        slider=Slider("Sum SNR, dB", low=-6, high=21, step=1, start=6),
        scene=scenes.pentagon,
        page="/",
    ),
    "idma": Lesson(
        "What IDMA is",
        r"""
In **interleave-division multiple access**, all users send at the same time and in the same band.

Each user encodes its message, and then shuffles the code bits with its own **interleaver** $\pi_k$.
That order is all that tells the users apart. A **frame** is one codeword from each of them.

The receiver repeats two steps:

1. The **elementary signal estimator (ESE)** subtracts, for each user, what it believes the others
   have sent. It takes what is left of them as noise.
2. Each user's **decoder (DEC)** puts the bits back in order, and uses its code to improve the
   guesses. They are shuffled again, and go back to the ESE.

One round is an **iteration**. The shuffling scatters each user's errors over the others' frames, so
that they look like noise.

The picture is a simulated frame of one of four users. Its bits are arranged so that those sent
spell a word.
""",
        task="Watch the word appear. Then step through the iterations yourself.",
        question="What would happen if two equal users had the same code and the same bit order?",
        answer="Nothing would tell them apart. Swapping their messages gives the same received "
        "signal, so the receiver could not say who sent which, and its guesses for both would "
        "stay equal.",
        slider=Slider("Iteration", low=0, high=8, step=1, start=0, plays=True),
        scene=scenes.picture,
        page="/simulate",
    ),
    "cancellation": Lesson(
        "Soft cancellation",
        r"""
Four users send symbols $x_k = \pm 1$, and the receiver hears only their sum $y$. To user 1, the
other three are noise, three times as strong as its own signal.

Each decoder makes a **soft guess** $m_j$ of each symbol: near $0$ if it has no idea, and near
$\pm 1$ if it is sure. The ESE subtracts the guesses for the others, at their powers $g_j$:

$$
y_1 = y - \sum_{j \ne 1} \sqrt{g_j}\, m_j
$$

What is left of user $j$ has the power $g_j v_j$, where $v_j$ is the **mean-square error (MSE)** of
its guesses. So user 1 sees the SNR

$$
\rho_1 = \frac{g_1}{\sum_{j \ne 1} g_j v_j + \sigma^2}
$$

A higher $\rho_1$ gives better guesses, which clean the others' samples in turn.
""",
        task="Step through the iterations. When could you first read the bits by eye?",
        question="Why subtract a soft guess, and not the likelier of +1 and −1?",
        answer="Subtracting a wrong ±1 doubles that symbol, and so gives four times its power. "
        "The soft guess is the mean, which leaves the least interference on average.",
        slider=Slider("Iteration", low=0, high=8, step=1, start=0, plays=True),
        scene=scenes.cancellation,
        page="/simulate",
    ),
    "area": Lesson(
        "Area equals rate",
        r"""
As all users improve, a user's MSE $v$ falls and its SNR $\rho$ rises. That traces its **ESE
curve**, the solid line in the plot. Which rate can a code have that just keeps up with it?

**Look at the shaded area.** Its upper edge is the error that is left of a symbol once its own
sample is used too, beside the decoder's guess. That area, over $\ln 2$, is the user's **achievable
rate**. This is the **area theorem**:

$$
R = \frac{\text{area}}{\ln 2} = \frac{1}{\ln 2} \int_0^\infty \frac{v}{1 + \rho v}\, d\rho
$$

**Why an area?** Raise $\rho$ from 0 in small steps. Each step teaches the receiver more, the more
it has left to learn: it gains a thin strip, as high as its error. When the error reaches 0, it
knows the whole message. So the strips add up to the rate.

**On a second reading.** The rule for a strip is the **I-MMSE relation**,
$dI = \mathrm{mmse}\, d\rho$. It counts the information $I$ in **nats**, of $1/\ln 2$ bits each. For
Gaussian symbols, the precisions of sample and guess add: $1/\mathrm{mmse} = \rho + 1/v$.
""",
        task="Raise the SNR. The area grows, and the rate grows with it.",
        question="A lone user has v = 1 up to its SNR ρ, and v = 0 beyond. Which rate does that "
        "give?",
        answer="The integrand is then 1/(1 + ρ), whose integral is ln(1 + ρ). So R = log₂(1 + ρ), "
        "which is Shannon's capacity.",
        slider=Slider("Sum SNR, dB", low=-6, high=scenes.HIGHEST_AREA_SNR_DB, step=0.5, start=5),
        scene=scenes.area,
        page="/",
    ),
    "sum": Lesson(
        "Every path, one sum",
        r"""
Two users' errors travel from $(1, 1)$ to $(0, 0)$. The way that they take is the **path**, and the
codes decide it. By the area theorem, user $k$ earns rate whenever its own error falls:

$$
dR_k = \frac{-g_k\, dv_k}{(g_1 v_1 + g_2 v_2 + \sigma^2) \ln 2}
$$

Add the two, and you have the fall of $\log_2(g_1 v_1 + g_2 v_2 + \sigma^2)$, whose contours are
dotted; the arrows point downhill. Like the height lost on a walk, that depends only on where you
start and end.

So **every path gives the same sum rate**, and it is the bound of the first lesson. The path only
decides who gets which share.
""",
        task="Drag the purple point, or the slider, both ways.",
        question="Which user gains: the one whose error falls early, or the one whose error falls "
        "late?",
        answer="The late one. By then the other user has been cancelled, so the denominator is "
        "smaller, and the same fall earns more rate.",
        slider=Slider("Bend", low=-1, high=1, step=0.05, start=0.5),
        scene=scenes.same_sum,
        page="/",
    ),
    "sic": Lesson(
        "SIC or all at once",
        r"""
**Successive interference cancellation (SIC)** is the path along the edges of the square: decode one
user fully, remove it, and decode the next.

Each user then sees one fixed SNR while it is decoded, so its ESE curve is a single step. A good
single-user code behaves just like that. But with $K$ users, SIC reaches only the $K!$ corners of
the capacity region, one for each order.

A smooth path reaches every point between them, without time sharing. Its curves are slopes, and
they call for codes that give useful guesses long before they can decode.
""",
        task="Move from the straight path to SIC, and watch both slopes turn into steps.",
        question="Can SIC give two users of equal power equal rates, at the full sum rate?",
        answer="Only by time sharing between the two orders. In either order, the user who is "
        "decoded first gets less. The straight path gives equal rates at once.",
        slider=Slider("From straight (0) to SIC (1)", low=0, high=1, step=0.05, start=0),
        scene=scenes.corners,
        page="/",
    ),
}
