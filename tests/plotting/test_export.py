import io
import json
import re
import shutil
import subprocess

import numpy as np
import pytest
from matplotlib.figure import Figure
from matplotlib.text import Text
from PIL import Image

from idma_core import InputError, load_preset, plot, simulate, threshold
from idma_core.plotting import on_axes, theme
from idma_core.plotting.catalogue import OF_A_SCENARIO, named_figure
from idma_core.plotting.error_rates import Style
from idma_core.plotting.exit_chart import overlay_figure
from idma_core.plotting.export import figure_file
from idma_core.plotting.for_print import sheet_of
from idma_core.plotting.markup import as_latex, as_mathtext
from tests.cli.test_paths import idma

AWKWARD = r"$\bad{ 50% <i>a_b</i> \input{x} 码"


@pytest.fixture(scope="module")
def results():
    return simulate(load_preset("two-users"), [-2, 0.5, 4], length=2000, frames=4, iterations=60)


def test_only_measured_points_are_joined_and_clean_ones_sit_on_the_axis(results):
    axes = plot(results, ax=Figure().add_subplot(), axis="ebn0")
    lines = {line.get_label(): line for line in axes.lines}
    ebn0, ber = np.transpose([(point["ebn0_db"], point["ber"]) for point in results.points])
    assert ber[-1] == 0
    np.testing.assert_allclose(lines["All users"].get_xdata()[ber > 0], ebn0[ber > 0])
    np.testing.assert_allclose(lines["All users"].get_ydata(), np.where(ber, ber, np.nan))
    assert lines["No errors seen"].get_ydata()[-1] == pytest.approx(axes.get_ylim()[0])
    assert "Shannon limit" in [text.get_text() for text in axes.get_legend().texts]


@pytest.mark.parametrize(("columns", "points"), [(1, 252), (2, 515.52)])
def test_a_pdf_is_a_column_wide_with_embedded_truetype(results, tmp_path, columns, points):
    plot(results, file=tmp_path / "ber.pdf", columns=columns)
    content = (tmp_path / "ber.pdf").read_bytes()
    assert float(re.search(rb"/MediaBox \[ 0 0 ([\d.]+)", content)[1]) == pytest.approx(points)
    assert b"/FontFile2" in content and b"/Type3" not in content


@pytest.mark.parametrize("name", [name for name in OF_A_SCENARIO if name != "clearing"])
def test_every_figure_fits_one_column_in_8_points_and_reads_in_grey(name):
    sheet = sheet_of(named_figure([load_preset("two-users")], name, Style()))
    with on_axes.matplotlib.rc_context(on_axes.STYLE):
        on_axes.fill_figure(figure := Figure(), sheet, 1)
        figure.draw_without_rendering()
        box = figure.get_tightbbox()
    assert min(text.get_fontsize() for text in figure.findobj(Text) if text.get_text()) >= 8
    assert box.x0 >= 0 and box.x1 <= 3.5
    looks = [
        (
            entry.kind,
            round(entry.look.width * 2),
            entry.look.dash,
            entry.look.marker,
            entry.look.hatch,
        )
        for entry in sheet.legend
    ]
    assert len(set(looks)) == len(looks)


def test_the_tunnel_plot_has_its_legend():
    legend = sheet_of(named_figure([load_preset("case-1")], "tunnels", Style())).legend
    assert {"ESE curve", "DEC curve", "Open tunnel"} <= {entry.label for entry in legend}


@pytest.mark.long
def test_a_users_text_stays_text(results):
    assert as_mathtext(theme.escaped("$x$ <i>b</i>")) == r"\$x\$ <i>b</i>"
    assert as_latex(theme.escaped(r"\input{a}_%")) == r"\textbackslash{}input\{a\}\_\%"
    assert as_latex(theme.symbol("ρ", 1)) == r"$\rho _{\mathrm{2}}$"
    figure = named_figure([results], None, Style(), [AWKWARD])
    assert Image.open(io.BytesIO(figure_file(figure, "png"))).width == 2100
    assert b"<i>" not in re.sub(rb"<!--.*?-->", b"", figure_file(figure, "svg"))


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs LaTeX with pgfplots")
def test_the_pgfplots_source_compiles(results, tmp_path):
    plot(results, file=tmp_path / "a.tex", labels=[AWKWARD])
    plot(load_preset("two-users"), figure="degrees", file=tmp_path / "b.tex")
    paper = r"\documentclass{article}\usepackage{pgfplots}\begin{document}\input{a}\input{b}"
    command = ["pdflatex", "-halt-on-error", paper + r"\end{document}"]
    assert subprocess.run(command, cwd=tmp_path, stdin=subprocess.DEVNULL).returncode == 0


def test_the_command_draws_what_python_does(results, tmp_path):
    (run := tmp_path / "run.json").write_text(json.dumps(results.to_json()))
    (other := tmp_path / "theirs.csv").write_text("SNR,FER\n1,0.375\n2,0.0125\n")
    assert idma("plot", run, other, "--fer", "-o", tmp_path / "a.tex").returncode == 0
    source = (tmp_path / "a.tex").read_text()
    assert "(1,0.375) (2,0.0125)" in source and "(-2,1)" in source
    refused = idma("plot", run, "-o", tmp_path / "a.doc")
    assert refused.returncode == 2 and ".pdf" in refused.stderr


@pytest.mark.parametrize(
    "figure", [None, {}, {"data": [], "layout": {}}, {"data": 1, "layout": {}}]
)
def test_what_is_no_figure_is_refused(figure):
    with pytest.raises(InputError):
        figure_file(figure, "pdf")


def test_results_and_verdicts_read_well_in_a_notebook(results):
    assert f"| {results.points[0]['ber']:.2e} (" in results._repr_markdown_()
    verdict = threshold(load_preset("two-users"), model="exit")
    assert verdict._repr_markdown_().startswith("**Decodes") and len(repr(verdict)) < 400


def test_two_scenarios_share_one_exit_chart_with_a_full_legend():
    figure = overlay_figure({"A": load_preset("two-users"), "B": load_preset("5g")})
    legend = sheet_of(figure).legend
    assert len({entry.look for entry in legend}) == 4
    assert "xaxis2" not in figure["layout"]
