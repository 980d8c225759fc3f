"""One button that hands the users' codes to other tools."""

import io
import zipfile

from dash import Input, Output, State, callback, html

from idma_core import InputError, MatrixCode, Scenario
from idma_core.formats import format_alist, format_bundle
from idma_core.simulation import run_of_codes, simulated_bundles

from ..messages import explain
from ..widgets.downloads import download
from ..workspace import read_scenario

# What one request may draw and write. Beyond the second, users with one code share their files.
_MOST_DRAWN_BITS = 50_000
_MOST_USERS = 16
_MOST_ENTRIES = 3e8  # of all matrices together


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
        download("codes.zip", _archive(read_scenario(data)))
    except InputError as error:
        return explain(error)
    return None


def _archive(scenario: Scenario) -> bytes:
    """A zip of a MAT-file, an npz and a plain alist for each user, as seed 1 simulates it."""
    run = run_of_codes(scenario)
    first_user: dict[object, int] = {}
    for user, coding in enumerate(zip(scenario.codes(), scenario.repeats, strict=True)):
        first_user.setdefault(coding, user)
    bits = [run.length // scenario.repeats[user] for user in range(len(scenario.users))]
    users = list(range(len(bits)))
    if len(users) > _MOST_USERS or sum(count**2 for count in bits) > _MOST_ENTRIES:
        users = list(first_user.values())
    if sum(bits[user] for user in first_user.values()) > _MOST_DRAWN_BITS:
        raise InputError("", "these codes are too large to write here; use `idma export --as mat`")
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED) as archive:
        bundles = simulated_bundles(scenario, users, run.length, run.seed)
        for user, bundle in zip(users, bundles, strict=True):
            archive.writestr(f"user-{user + 1}.mat", format_bundle(bundle, "mat"))
            archive.writestr(f"user-{user + 1}.npz", format_bundle(bundle, "npz"))
            if bundle.H.nnz:
                matrix = MatrixCode.from_matrix(bundle.H)
                archive.writestr(f"user-{user + 1}.alist", format_alist(matrix, plain=True))
    return stream.getvalue()
