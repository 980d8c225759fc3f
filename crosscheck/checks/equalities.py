"""What must come out the same, however it is asked for."""

import json
import math
import subprocess
import sys
import tempfile
from contextlib import suppress
from pathlib import Path

import numpy as np

import idma_core
from idma_core import InputError, MatrixCode, Scenario, simulate, threshold
from idma_core.codes.method import GRAPHS_VERSION
from idma_core.display import as_source
from idma_core.formats import (
    format_alist,
    format_bundle,
    format_code,
    format_latex,
    format_quasi_cyclic,
    parse_code_file,
    parse_latex,
    require_code_text,
)
from idma_core.jobs import SimulationJob, run_here
from idma_core.scenario_file import format_scenario, parse_scenario
from idma_core.simulation import parse_results, simulated_bundles, simulated_matrix
from pages.workspace import Workspace, decode_link, encode_link

from ..case import RECEIVER_KEYS, Case, Json, expect, need
from ..dashboard import shared_dashboard
from ..statistics import ber, confirmed, differ

_FRAMES = 300
_MOST_DISTINCT_USERS = 5
_SAMPLED_DB = 0.1  # under fading, each user has its own place in the Sobol set
_GRAPH_SLACK = 0.15  # in another place, a user gets another graph and another interleaver


def saved_things_come_back(case: Case) -> None:
    """Scenario files, links, typed codes, exported matrices and results."""
    scenario = case.scenario
    expect(parse_scenario(format_scenario(scenario).encode()) == scenario, "the file differs")
    workspace = Workspace(scenario=scenario)
    expect(decode_link(encode_link(workspace)) == workspace, "the link differs")
    written = eval(as_source(scenario, prefix="idma."), {"idma": idma_core})
    expect(written == scenario, "the Python source differs")
    for code in set(scenario.codes()):
        if text := format_code(code):
            expect(require_code_text(text).changes["code"] == code, f"{text!r} reads back wrong")
        if code.ensemble:
            table = format_latex([code], scenario.name).encode()
            expect(parse_latex(table) == [code], f"the LaTeX table of {code.describe()} differs")
    if not scenario.has_decoders:
        return
    for k in {scenario.codes().index(code) for code in scenario.codes() if code.ensemble}:
        _matrix_comes_back(case, k)
        _bundle_comes_back(case, k)
    results = simulate(scenario, case.snr_db, **case.run)
    saved = json.dumps(results.to_json()).encode()
    expect(parse_results(saved) == results, "the results differ")
    expect(parse_scenario(saved) == scenario, "the scenario in the results differs")


def _matrix_comes_back(case: Case, user: int) -> None:
    run, code = case.run, case.scenario.codes()[user]
    matrix = simulated_matrix(case.scenario, user, run["length"], run["seed"], run["graphs"])
    files = [format_alist(matrix)]
    with suppress(InputError):  # not every matrix is quasi-cyclic
        files.append(format_quasi_cyclic(matrix))
    for text in files:
        back = parse_code_file(text.encode()).code
        is_same = isinstance(back, MatrixCode) and back.packed == matrix.packed
        expect(is_same and np.array_equal(back.copies, matrix.copies), "the matrix differs")
        if code.own_length:
            sizes = (back.own_length, back.rate)
            expect(sizes == (code.own_length, code.rate), f"{code.describe()} became {sizes}")


def _bundle_comes_back(case: Case, user: int) -> None:
    run = case.run
    (bundle,) = simulated_bundles(case.scenario, [user], run["length"], run["seed"], run["graphs"])
    expect(not (bundle.H @ bundle.codeword.astype(int) % 2).any(), "the test vector is no codeword")
    expect(np.array_equal(bundle.codeword[bundle.info_bits], bundle.message), "the message moved")
    is_permutation = (np.sort(bundle.interleaver) == np.arange(run["length"])).all()
    expect(is_permutation, "the interleaver is no permutation of the frame")
    for form in ("mat", "npz"):
        back = parse_code_file(format_bundle(bundle, form)).code
        is_same = isinstance(back, MatrixCode) and (back.graph.matrix() != bundle.H).nnz == 0
        expect(is_same and np.array_equal(back.copies, bundle.copies), f"the {form} differs")


def order_of_users_changes_nothing(case: Case) -> None:
    """Rates, limits, thresholds and error rates follow their users."""
    scenario = case.scenario
    need(len(set(scenario.users)) > 1)
    path = scenario.vertices[:, ::-1]
    backwards = scenario.replace(users=scenario.users[::-1], path=path)
    tolerance_db = _SAMPLED_DB if scenario.fading else 0.005

    def expect_equal(name: str, first: float | None, second: float | None, within: float) -> None:
        is_known = first is not None and second is not None
        is_same = math.isclose(first, second, abs_tol=within) if is_known else first == second
        expect(is_same, f"{name} is {first}, and backwards {second}")

    limit_db = scenario.shannon_limit_db()
    expect_equal("the limit", limit_db, backwards.shannon_limit_db(), 2 * tolerance_db)
    rates, others = scenario.gaussian_rates(), backwards.gaussian_rates()[::-1]
    expect(np.allclose(rates, others, atol=tolerance_db * rates.max()), f"{rates} and {others}")
    if not scenario.fading and len(set(scenario.users)) <= _MOST_DISTINCT_USERS:
        found = (threshold(own, model="exit").threshold_db for own in (scenario, backwards))
        expect_equal("the EXIT threshold", *found, tolerance_db)
    # With too few pilots, the users' numbers decide whose sequences are alike.
    has_too_few_pilots = scenario.pilots and scenario.pilots < len(scenario.users)
    if scenario.has_decoders and not has_too_few_pilots:
        _error_rates_follow_users(case, backwards)


def _error_rates_follow_users(case: Case, backwards: Scenario) -> None:
    """The layered schedule takes the users in turn, so only flooding treats them alike."""
    last = len(backwards.users) - 1

    def findings(attempt: int, more: int) -> dict[str, str]:
        run = case.receiver | {"schedule": "flooding", "length": case.run["length"]}
        run |= {"frames": more * _FRAMES, "seed": case.run["seed"] + attempt}
        first, second = (
            simulate(own, case.snr_db, **run).tallies[0] for own in (case.scenario, backwards)
        )
        # A drawn graph, and which of its bits carry the message, vary too much to compare.
        users = [k for k, code in enumerate(case.scenario.codes()) if _is_fixed(code)]
        pairs = {k: (ber(first, k), ber(second, last - k)) for k in users}
        return {
            f"user {k + 1}": f"BER {one}, and backwards {other}"
            for k, (one, other) in pairs.items()
            if len(users) > last and differ(one, other, _GRAPH_SLACK)
        }

    confirmed(findings)


def _is_fixed(code) -> bool:
    return bool(code.own_length) or not code.ensemble


def page_command_and_python_agree(case: Case) -> None:
    """This process and the server have done other work before, and the command has not."""
    need(case.scenario.has_decoders)
    points = [case.snr_db, round(case.snr_db - 2, 2)]
    results = simulate(case.scenario, points, **case.run)
    expected = _counts(results.to_json())
    in_parallel = simulate(case.scenario, points, workers=2, **case.run)
    expect(_counts(in_parallel.to_json()) == expected, "two workers count otherwise")
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "run.json").write_text(json.dumps(results.to_json()))
        _, *arguments = results.command.replace("run.json", f"{folder}/run.json").split()
        command = [sys.executable, "-m", "idma_core", *arguments, "--workers", "2", "--json"]
        printed = subprocess.run(command, capture_output=True, text=True)
    expect(printed.returncode == 0, f"the command failed: {printed.stderr}")
    expect(_counts(json.loads(printed.stdout)) == expected, "the command counts otherwise")
    expect(_counts(_as_queued(case, points)) == expected, "a queued job counts otherwise")
    if case.run["graphs"] == GRAPHS_VERSION:  # the page starts no run with an earlier method
        scenario = case.scenario.replace(length=case.run["length"])
        on_page = shared_dashboard().simulate(scenario, points, case.run)
        expect(_counts(on_page) == expected, "the page counts otherwise")


def _as_queued(case: Case, points: list[float]) -> Json:
    """The results of a job such as lessons and comparisons queue.

    Its length and receiver stand in the scenario alone, and it is opened from its checkpoint.
    """
    settings = case.run | {"snr_db": points}
    receiver = case.scenario.receiver.overruled({key: settings.pop(key) for key in RECEIVER_KEYS})
    scenario = case.scenario.replace(length=settings.pop("length"), receiver=receiver)
    job = SimulationJob(scenario, settings, SimulationJob(scenario, settings).checkpoint())
    run_here(job)
    return job.results().to_json()


def _counts(results: Json) -> list[Json]:
    return [point | {"cpu_seconds": None} for point in results["points"]]
