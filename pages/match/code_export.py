"""One button that hands the users' codes to other tools.

A `Bundle` is one user's parity-check matrix H, interleaver and test vector. Its `sent_bits` are the
indices of the codeword's bits that are sent, with any repeats.
"""

import io
import zipfile

import numpy as np
from dash import Input, Output, State, callback, html

from idma_core import InputError, MatrixCode, Scenario
from idma_core.formats import Bundle, format_alist, format_bundle
from idma_core.simulation import run_of_codes, simulated_bundles

from ..messages import explain
from ..widgets.downloads import download
from ..workspace import read_scenario

# What one request may draw and write.
_MOST_DRAWN_BITS = 50_000  # of all distinct codes
_MOST_SENT_BITS = 2_000_000  # of all users' frames
# Beyond either of these, a matrix is written only for the first user who has it.
_MOST_USERS = 16
_MOST_ENTRIES = 3e8  # of all matrices together, each taken as its bits squared
_CONTENTS = (
    "Position j of a user's frame carries codeword[sent_bits[interleaver[j]]]. Indices count from "
    "1 in a MAT-file, and from 0 in an npz. An alist holds H alone."
)


def export_codes_button() -> html.Button:
    title = "Download H, its information bits, the interleaver and a test vector, for other tools"
    return html.Button("Download codes", id="save-codes", title=title)


@callback(
    Output("code-export-problem", "children"),
    Input("save-codes", "n_clicks"),
    State("scenario", "data"),
    prevent_initial_call=True,
)
def save_codes(_clicks: int, data: object) -> str | None:
    try:
        download("codes.zip", codes_archive(read_scenario(data)))
    except InputError as error:
        return explain(error)
    return None


def codes_archive(scenario: Scenario) -> bytes:
    """A zip of a MAT-file, an npz and a plain alist for each user, as seed 1 simulates it."""
    run = run_of_codes(scenario)  # a simulation's default settings, for their length and seed
    codings = list(zip(scenario.codes(), scenario.repeats, strict=True))
    first_alike = [codings.index(coding) for coding in codings]
    bits = [run.length // repeat for repeat in scenario.repeats]
    drawn_bits = sum(bits[user] for user in set(first_alike))
    if drawn_bits > _MOST_DRAWN_BITS or len(bits) * run.length > _MOST_SENT_BITS:
        raise InputError("", "these codes are too large to write here; use `idma export --as mat`")
    is_shared = len(bits) > _MOST_USERS or sum(count**2 for count in bits) > _MOST_ENTRIES
    remarks = [_CONTENTS]
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED) as archive:
        bundles = simulated_bundles(scenario, range(len(bits)), run.length, run.seed)
        for user, bundle in enumerate(bundles):
            name = f"user-{user + 1}"
            with_matrix = first_alike[user] == user or not is_shared
            archive.writestr(f"{name}.mat", format_bundle(bundle, "mat", with_matrix))
            archive.writestr(f"{name}.npz", format_bundle(bundle, "npz", with_matrix))
            if not with_matrix:
                remarks.append(f"{name}: H is that of user-{first_alike[user] + 1}.")
            elif bundle.H.nnz:
                matrix = MatrixCode.from_matrix(bundle.H)
                archive.writestr(f"{name}.alist", format_alist(matrix, plain=True))
                remarks += [f"{name}: {remark}" for remark in _remarks(bundle)]
        archive.writestr("README.txt", "\n".join(remarks) + "\n")
    return stream.getvalue()


def _remarks(bundle: Bundle) -> list[str]:
    """What someone who takes the alist alone must know."""
    times_sent = np.bincount(bundle.sent_bits, minlength=len(bundle.codeword))
    remarks = []
    if punctured := np.count_nonzero(times_sent == 0):
        remarks.append(f"{punctured:,} columns are punctured; sent_bits leaves them out.")
    if repeated := np.count_nonzero(times_sent > 1):
        remarks.append(f"{repeated:,} columns are sent more than once; they recur in sent_bits.")
    if bundle.encoding_obstacle:
        remarks.append(bundle.encoding_obstacle)
    return remarks
