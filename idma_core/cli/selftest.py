"""`idma selftest`: known-answer checks of this install, on this machine."""

import platform

import typer

from ..version import VERSION
from .arguments import JsonFlag
from .output import print_json, remark


def selftest(as_json: JsonFlag = False) -> None:
    """Check this install against closed forms and published figures. It takes about a minute."""
    from ..self_checks import run_checks  # loads numba

    system = f"{platform.system()} on {platform.machine()}, Python {platform.python_version()}"
    remark(f"Checking release {VERSION}: {system}. The first run also compiles the kernels.")
    outcomes = []
    for outcome in run_checks():
        outcomes.append(outcome)
        measured = outcome.error or "nothing"
        if outcome.found is not None:
            measured = f"{outcome.found:.4g}"
        verdict = "ok    " if outcome.passed else "FAILED"
        expected = f"{outcome.expected:.4g} ± {outcome.within:.2g}"
        typer.echo(f"{verdict} {outcome.name}: {measured}, expected {expected}", err=as_json)
    failed = len([outcome for outcome in outcomes if not outcome.passed])
    if as_json:
        checks = [outcome._asdict() for outcome in outcomes]
        print_json({"version": VERSION, "system": system, "passed": not failed, "checks": checks})
    elif failed:
        typer.echo(f"{failed} of {len(outcomes)} checks failed. Do not trust this install.")
    else:
        typer.echo(f"All {len(outcomes)} checks passed.")
    raise typer.Exit(1 if failed else 0)
