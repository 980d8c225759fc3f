"""The field's terms and symbols. Page text that uses one explains it on hover, focus or tap."""

import re
from typing import Any

from dash import html

# The term, the pattern that finds it in a text, and what it means.
_ENTRIES = {
    "AWGN": ("AWGN", "Additive white Gaussian noise: a channel with fixed gains and no fading."),
    "BER": ("BER", "Bit error rate: the share of message bits that are decoded wrongly."),
    "BLER": (
        "BLER",
        "Block error rate: the share of the users' messages that have a wrong bit. It is the mean "
        "of the users' own FERs.",
    ),
    "Capacity region": (
        "[Cc]apacity region",
        "All the combinations of rates at which the users can be decoded together, with the best "
        "possible codes.",
    ),
    "Code rate": ("[Cc]ode rates?", "Message bits for each code bit, before any repetition."),
    "Coherence": ("[Cc]oherence", "How long the gains hold before new ones are drawn."),
    "DEC": (
        "DEC(?: curves?)?",
        "A user's decoder. Its DEC curve gives the error v of its guesses for each SNR ρ that it "
        "is given.",
    ),
    "Degree": (
        "[Dd]egrees?",
        "In an LDPC code, the number of checks that a bit is in, or of bits that a check covers.",
    ),
    "Density evolution": (
        "[Dd]ensity evolution|DE",
        "Density evolution (DE) follows the whole distribution of a decoder's messages. It "
        "predicts how a very long code behaves.",
    ),
    "Dominant face": (
        "[Dd]ominant face",
        "The part of the capacity region where the sum rate is greatest.",
    ),
    "Eb/N0": (
        "Eb/N0",
        "The energy for each message bit over the noise density. It compares systems of different "
        "rates fairly.",
    ),
    "Error floor": (
        "error floor",
        "Where the error rate stops falling quickly, because of small weak spots in a code.",
    ),
    "ESE": (
        "ESE(?: curves?)?",
        "The elementary signal estimator subtracts the other users' estimated signals. Its curve "
        "gives the SNR ρ that a user gets as the error v falls along the path.",
    ),
    "EXIT chart": (
        "EXIT (?:curves?|charts?|estimate|model)",
        "An extrinsic information transfer chart follows one number for each user through the "
        "iterations. It is quick, but it can be too hopeful.",
    ),
    "Fading": (
        "[Ff]ading",
        "Each user's gain changes at random, as on a radio channel. "
        "Without pilots, the receiver is told the gains.",
    ),
    "FER": ("FER", "Frame error rate: the share of frames in which any user has a wrong bit."),
    "Frame length": (
        "[Ff]rame length",
        "The number of bits n that each user sends in a frame, after coding and repetition. "
        "Shorter frames need more SNR.",
    ),
    "Gaussian rate": (
        "Gaussian rates?|[Aa]chievable rates?",
        "A user's achievable rate along the path, with ideal codes and Gaussian symbols, in bits "
        "per channel use.",
    ),
    "IDMA": (
        "IDMA",
        "Interleave-division multiple access. All users send at once, each with its bits in its "
        "own scrambled order, and the receiver separates them by iterating.",
    ),
    "Layers": (
        "[Ll]ayers",
        "A user may send several codewords on top of one another, at equal powers, to carry more "
        "than one QPSK symbol can.",
    ),
    "LDPC code": (
        "LDPC",
        "A low-density parity-check code. Each check says that a few of the bits have an even sum.",
    ),
    "LLR": (
        "LLRs?",
        "Log-likelihood ratio: the log of the odds that a bit is 0. The larger its size, the "
        "surer.",
    ),
    "MAP detector": (
        "MAP(?: detector)?",
        "The exact detector. It weighs every combination of the users' symbols, where the ESE "
        "takes the interference to be Gaussian.",
    ),
    "Min-sum": (
        "[Mm]in-sum",
        "A cheap check rule for LDPC codes, which sends the least reliability of a check's inputs.",
    ),
    "MSE v": (
        "MSEs?",
        "The mean-square error v of a decoder's guesses of its symbols. It is 1 when nothing is "
        "known, and 0 once the user is decoded.",
    ),
    "Normal approximation": (
        "[Nn]ormal approximation",
        "An estimate of the least SNR at which the best codes of this length meet the target.",
    ),
    "Outage": (
        "[Oo]utage(?: probability)?",
        "The chance that a frame fades too deeply for any code of these rates.",
    ),
    "Path": (
        "path",
        "The way that the users' errors take together, from all ones to all zeros. It sets each "
        "user's share of the sum rate.",
    ),
    "Pilots": (
        "[Pp]ilots",
        "Symbols that the receiver knows, from which it estimates the users' gains.",
    ),
    "Power": ("Power", "A user's received power. Only the ratios between the users count."),
    "Protograph": (
        "[Pp]rotograph",
        "A small graph that is copied many times and rewired to make an LDPC code.",
    ),
    "Puncturing": ("[Pp]unctured", "A punctured bit is part of the code, but is not sent."),
    "QPSK": (
        "QPSK|BPSK",
        "A QPSK symbol carries two code bits. A BPSK symbol is real, and carries one.",
    ),
    "Repetition": (
        "[Rr]epetition",
        "How often each code bit is sent. More repetition lowers a user's rate, and lets more "
        "users share the channel.",
    ),
    "ρ": ("ρ", "The ratio of a user's signal to the noise and the remaining interference."),
    "Shannon limit": (
        "Shannon (?:limit|bound)",
        "The least SNR at which any codes, however long, could carry these rates.",
    ),
    "SIC": (
        "SIC",
        "Successive interference cancellation: decode one user, subtract it, and go on to the "
        "next. 1→2 decodes user 1 first.",
    ),
    "SNR": ("(?:Sum )?SNR", "The sum SNR: all the users' received power together, over the noise."),
    "Spectral efficiency": (
        "[Ss]pectral efficiency",
        "The bits per channel use that a user's code carries: its rate over the repetition, times "
        "the code bits in a symbol (2 for QPSK), the layers and the transmit antennas.",
    ),
    "Sum rate": ("[Ss]um rate", "The users' rates added up, in bits per channel use."),
    "TDMA": ("TDMA", "Time-division multiple access: the users take turns."),
    "Threshold": ("[Tt]hreshold", "The least SNR at which very long codes of a kind decode."),
    "Tunnel": (
        "[Tt]unnels?",
        "The gap between the ESE curve and the DEC curve. The iterations pass through it, and stop "
        "where it is blocked.",
    ),
    "Vertex": ("[Vv]ert(?:ex|ices)", "A corner of the path."),
}
GLOSSARY = {term: meaning for term, (_, meaning) in _ENTRIES.items()}
_MEANINGS = list(GLOSSARY.values())
# One group for each entry, in their order. So no entry's pattern may capture a group itself.
_TERMS = re.compile("|".join(rf"\b({pattern})\b" for pattern, _ in _ENTRIES.values()))


def explained(text: Any) -> Any:
    """The text as Dash children, with the first use of each term marked for assets/glossary.js.

    A text without terms, and anything that is no text, is returned as it is.
    """
    if not isinstance(text, str):
        return text
    parts: list[Any] = []
    marked_entries: set[int] = set()
    position = 0
    for match in _TERMS.finditer(text):
        assert match.lastindex is not None
        entry = match.lastindex - 1
        if entry in marked_entries:
            continue
        meaning: dict[str, Any] = {"data-meaning": _MEANINGS[entry]}
        parts += [text[position : match.start()], html.Span(match[0], tabIndex=0, **meaning)]
        position = match.end()
        marked_entries.add(entry)
    return [*parts, text[position:]] if parts else text
