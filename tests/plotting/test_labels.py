import pytest
from matplotlib.figure import Figure

from idma_core import load_preset, plot, simulate
from idma_core.plotting.markup import as_latex
from idma_core.plotting.typed_labels import label_markup


@pytest.mark.parametrize(
    ("typed", "latex"),
    [
        ("n = 2048", "n = 2048"),
        ("λ at 10⁻²", r"$\lambda $ at 10${}^{-2}$"),
        ("Þór", r"{\fontencoding{T1}\selectfont Þ}ór"),
        ("$E_b/N_0$", r"$E_{\mathrm{b}}$/$N_{\mathrm{0}}$"),
        (r"$\sigma^2 \leq 10^{-3}$", r"$\sigma ^{\mathrm{2}}$ $\leq $10${}^{\mathrm{-3}}$"),
        ("$5 or $6", r"\$5 or \$6"),
        (r"$\input{x}$", r"\$\textbackslash{}input\{x\}\$"),
        (r"$a_{\def}$", r"\$a\_\{\textbackslash{}def\}\$"),
        ("<i>x</i>", "$<$i$>$x$<$/i$>$"),
        ("码", r"\ifdefined\Umathchar 码\else ?\fi{}"),
    ],
)
def test_a_label_stays_as_typed_and_its_maths_runs_no_command(typed, latex):
    assert as_latex(label_markup(typed)) == latex


def test_labels_reach_the_legend_unchanged(tmp_path):
    results = simulate(load_preset("5g"), 0, frames=1, iterations=2)
    labels = ["n = 2048", "λ₂ and $E_b/N_0$, $10^{-2}$"]
    texts = plot(results, results, labels=labels, ax=Figure().add_subplot()).get_legend().texts
    assert texts[0].get_text() == "n = 2048" and texts[1].get_text().startswith("λ₂ and $E_")
    plot(results, results, labels=labels, file=tmp_path / "drawn.pdf")
