"""The words of the lessons on real codes and systems."""

from . import practice_scenes as scenes
from .lesson import Lesson, Slider

LESSONS = {
    "tunnel": Lesson(
        "Why a good code fails",
        r"""
An **LDPC code** is a list of **checks**, each of which says that a few bits have an even sum. In
the **(3,6) code**, each bit is in 3 checks and each check covers 6 bits, so half of the bits carry
the message. Alone, it decodes about 1 dB from capacity.

A code's **DEC curve** (dashed) gives the MSE $v$ that its decoder returns for each SNR $\rho$. The
iterations form a **staircase**: down to this curve, and across to the ESE curve. They pass through
the shaded gap, the **tunnel**, and stop at the dot where the curves meet. The least sum SNR that
keeps the tunnel open is the **threshold**.

Give the (3,6) code to two equal users. Each starts at $\rho < 1$, where its guesses say little, so
the tunnel is blocked until the SNR is far higher.

A **matched** code is shaped to the ESE curve. Many of its bits are in only two checks, so it helps
a little from the start. The curves describe very long codes: in a narrow tunnel, a short frame may
still get stuck.
""",
        task="Move the SNR, and watch each tunnel close and open.",
        question="Would enough power let three equal users decode with the (3,6) code?",
        answer="No. Even without noise, each would start at ρ = 1/2, where the decoder returns "
        "almost nothing. They need repetition, unequal powers or other codes.",
        slider=Slider(
            "Sum SNR, dB",
            low=scenes.TUNNEL_SNRS_DB[0],
            high=scenes.TUNNEL_SNRS_DB[-1],
            step=1,
            start=8,
        ),
        scene=scenes.failure,
        page="/match",
    ),
    "repetition": Lesson(
        "Repetition",
        r"""
With $K$ equal users, each starts at $\rho < 1/(K - 1)$, however little noise there is. Few codes
give anything useful there.

The simplest remedy is **repetition**: send each code bit $r$ times, before the interleaver. The
decoder adds up the copies, and so sees the SNR $r\rho$. Each copy also gets back what the other
copies know, so the guesses improve even before the code starts to work.

The price is **spectral efficiency**: the message bits that all users together send in a channel
use. It falls by the factor $r$. The classic IDMA system has no other code at all.
""",
        task="Find the least repetition that opens the tunnel.",
        question="Does repetition lower the energy that a lone user needs for each message bit?",
        answer="No. With r copies it needs r times less power for r times as long. Repetition "
        "helps against interference, and not against noise.",
        slider=Slider("Repetition", low=1, high=8, step=1, start=2),
        scene=scenes.repetition,
        page="/match",
    ),
    "powers": Lesson(
        "Power allocation",
        r"""
Another remedy keeps the rates, and makes the **powers unequal**. The strongest user then decodes
over the weaker ones. Once it is cancelled, the next one is the strongest, and so on.

If a code needs the SNR $\rho^*$, each user must stand that far above the noise and all weaker
users. So each power should be about $1 + \rho^*$ times the one below it. The (3,6) code needs
$\rho^* = 1.29$, which makes a step of 3.6 dB. Soft cancellation can do with somewhat less.

Here three users with that code have a spectral efficiency of 3 bits per channel use. **Power
allocation** is the search for the powers that need the least sum SNR.
""",
        task="Widen the step until all three decode. Then go on widening it.",
        question="Why does decoding fail again when the step is very large?",
        answer="The total power is fixed. The strong users take so much of it that the weakest no "
        "longer stands far enough above the noise.",
        slider=Slider("Step between the powers, dB", low=0, high=8, step=0.5, start=1),
        scene=scenes.powers,
        page="/plan",
    ),
    "length": Lesson(
        "Finite length",
        r"""
A threshold describes endless codes. In a frame of $n$ bits, the noise is sometimes stronger than
its average, by a share of about $1/\sqrt{n}$. So a real code needs a margin, which grows as the
frame shrinks.

The **frame error rate (FER)** is the share of frames with any wrong bit. Its fall with the SNR is
called the **waterfall**. For long frames, it is a cliff at the threshold.

Even the best code pays for being short, and the **normal approximation** estimates how much. Codes
that are designed for endless frames often pay far more: small weak spots leave an **error floor**,
where the fall slows down. So a short code must be simulated at its own length.
""",
        task="Lengthen the frame, and watch the waterfall close in on the threshold.",
        question="A code needs 0.8 dB more than its threshold. About how much at four times the "
        "length?",
        answer="About 0.4 dB, since the margin shrinks roughly as one over the square root of the "
        "length.",
        slider=Slider.of_names(
            "Frame length in bits", tuple(f"{n:,}" for n in scenes.LENGTHS), start=1
        ),
        scene=scenes.finite_length,
        page="/match",
    ),
    "models": Lesson(
        "Which model to trust",
        r"""
**Density evolution (DE)** follows the whole distribution of the decoders' messages through the
iterations. The quicker **EXIT model**, behind the curves of these lessons, follows one number.
Between them, two different things are taken to be Gaussian.

**The interference.** The ESE treats what is left of the other users as Gaussian noise. DE can test
that: run it once with Gaussian interference, and once with the true one.

**The decoder's messages.** The EXIT model takes these as Gaussian too. That suits codes such as
(3,6). If some bits are in few checks and others in very many, the messages are a mix of weak and
strong ones, and the model is too hopeful. It can even beat the **Shannon limit**, the least SNR at
which any code could carry these rates.

So use EXIT to explore, DE to decide, and simulation to confirm.
""",
        task="Compare the three cases.",
        question="Which of the two assumptions moves the threshold more?",
        answer="For the paper's codes it is the one about the messages. The one about the "
        "interference moves it by only a hundredth of a dB there.",
        slider=Slider.of_names("Codes", tuple(scenes.CASES), start=1),
        scene=scenes.models,
        page="/match",
    ),
}
