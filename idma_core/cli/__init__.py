"""The `idma` command: a thin shell over the calls that the pages make.

Wrappers add shared flags to a command: `chooses_receiver` those of the receiver, `takes_budget`
only its limits on iterations, and `reads_files` those that say how to read a file.
"""

import sys

import typer

from ..errors import InputError, KernelError
from .course import course
from .design import design
from .export import export
from .file_flags import reads_files
from .inspect import inspect
from .output import remark, tolerate_any_encoding
from .paths import layers, rates, solve
from .plan import allocate, load
from .plot import plot
from .receiver_flags import chooses_receiver, takes_budget
from .required import required
from .selftest import selftest
from .serve import serve
from .simulate import simulate
from .sweep import sweep
from .threshold import threshold

app = typer.Typer(
    help="Paths, rates, codes and simulations for interleave-division multiple access.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
)
app.command()(serve)
app.command()(rates)
app.command()(solve)
app.command()(layers)
app.command()(chooses_receiver(design))
app.command()(reads_files(takes_budget(threshold)))
app.command()(reads_files(chooses_receiver(required)))
app.command()(reads_files(chooses_receiver(simulate)))
app.command()(reads_files(chooses_receiver(allocate)))
app.command()(reads_files(chooses_receiver(sweep)))
app.command()(reads_files(load))
app.command()(plot)
app.command()(reads_files(inspect))
app.command()(reads_files(export))
app.command()(course)
app.command()(selftest)


def main() -> None:
    """Run a command. Bad input exits with status 2 and one message, a faulty kernel with 1."""
    tolerate_any_encoding()
    try:
        app(prog_name="idma")
    except InputError as error:
        remark(f"Error: {error}")
        sys.exit(2)
    except KernelError as error:
        remark(f"Error: {error}")
        sys.exit(1)
