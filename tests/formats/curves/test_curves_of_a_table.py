"""Long tables, wide tables and counts. Nothing is dropped without a word."""

import json

import numpy as np
import pytest
from scipy.stats import binomtest

from idma_core import InputError, load_preset
from idma_core.formats import BerCurve, Hints, Question, parse_code_file, parse_curves
from idma_core.formats.code_file import read_any
from idma_core.plotting.error_rates import Run, Style, error_figure
from tests.cli.test_paths import idma

UNCODED, LDPC = ((1, 0.056), (2, 0.038)), ((1, 0.04), (2, 0.001))
LONG = "decoder,EbN0_dB,BER\nuncoded,1,0.056\nuncoded,2,0.038\nldpc,1,0.04\nldpc,2,0.001"
WIDE = "EbN0_dB," + ",".join(f"BER_it_{i}" for i in range(1, 21))
WIDE += "".join(f"\n{x}," + ",".join(f"{x / i / 10}" for i in range(1, 21)) for x in (1, 2))
COUNTS = "SNR_dB,frame_errors,frames\n0,100,120\n1,100,900\n2,100,25000"


def read(text, **hints):
    return read_any(text.encode(), "file", Hints(**hints))


def points_by_name(text, **hints):
    return {curve.name: curve.points for curve in read(text, **hints).curves}


@pytest.mark.parametrize(
    "text",
    [
        LONG,
        LONG.replace(",", "  "),
        LONG.replace("ldpc,2", "LDPC.,2"),
        LONG.replace("ldpc,2", "\x1b[32mldpc\x1b[0m,2"),
        LONG + "\nTotal,6,0.135",
        "EbN0,BER,decoder\n1,0.056,uncoded\n1,0.04,ldpc\n2,0.038,uncoded\n2,0.001,ldpc",
        "channel,mod,decoder,EbN0,BER\n" + "\n".join("awgn,qpsk," + x for x in LONG.split()[1:]),
    ],
)
def test_labels_part_a_long_table(text):
    assert points_by_name(text) == {"uncoded": UNCODED, "ldpc": LDPC}


def test_labels_part_curves_that_share_no_snr():
    text = LONG.replace("ldpc,1", "ldpc,3").replace("ldpc,2", "ldpc,4")
    assert list(points_by_name(text)) == ["uncoded", "ldpc"]


def test_a_slip_in_the_last_labelled_row_is_no_remark():
    with pytest.raises(InputError, match="line 5"):
        read(LONG.replace("0.001", "O.001"))


def test_an_snr_that_repeats_is_a_question():
    text = LONG.replace("decoder", "iterations").replace("uncoded", "1").replace("ldpc", "50")
    with pytest.raises(Question, match=r"lines 2 and 4.*--group 1 for a curve for each iterations"):
        read(text)
    assert points_by_name(text, group="1") == {"iterations 1": UNCODED, "iterations 50": LDPC}
    assert len(points_by_name(text, group="none")["file"]) == 4


def test_runs_below_one_another_are_parted_by_their_order():
    text = "EbN0,BER\n1,0.056\n2,0.038\n\nEbN0,BER\n1.0,0.04\n2.0,0.001"
    with pytest.raises(Question, match="Give --group order"):
        read(text)
    assert list(points_by_name(text, group="order").values()) == [UNCODED, LDPC]


def test_one_of_several_decoder_curves_is_chosen():
    text = "code,rho,v\na,0.1,0.9\na,1,0.2\na,9,0.001\nb,0.1,0.95\nb,1,0.6\nb,9,0.01"
    with pytest.raises(Question, match="--curves 2 for b"):
        parse_code_file(text.encode())
    assert read(text, curves="2").code.curve == ((0.1, 0.95), (1, 0.6), (9, 0.01))


def test_a_decoder_curve_may_fall_straight_down():
    assert read("rho,v\n0.1,0.9\n1,0.6\n1,0.4\n1,0.2\n1,0.001\n2,0").code.curve[0] == (0.1, 0.9)


def test_all_curves_are_read_and_a_plot_asks_which_to_draw():
    assert len(read(WIDE).curves) == 20
    with pytest.raises(Question, match=r"20 curves.*20 is BER_it_20.*--curves 1-12"):
        parse_curves(WIDE.encode())
    curves, echo = parse_curves(WIDE.encode(), hints=Hints(curves="1-2, 20"))
    assert [curve.name for curve in curves] == ["BER_it_1", "BER_it_2", "BER_it_20"]
    assert "chosen from 20" in echo
    for typed, cause in [("21", "within 1-20"), ("1-13", "at most 12")]:
        with pytest.raises(InputError, match=cause):
            parse_curves(WIDE.encode(), hints=Hints(curves=typed))


@pytest.mark.parametrize(
    ("text", "rate", "rates"),
    [
        (COUNTS, "fer", [100 / 120, 100 / 900, 0.004]),
        ("SNR;MCS;rate;err0;trials0\n-1;4;0.6;990;1000\n0;4;0.6;410;1000", "fer", [0.99, 0.41]),
        ("EbN0,numBlocks,blockErrors\n1,10,5\n2,100,1\n3,0,0", "bler", [0.5, 0.01]),
        ("EbN0 errors bits\n1 50 1000\n2 5 1000", "ber", [0.05, 0.005]),
    ],
)
def test_counts_give_error_rates(text, rate, rates):
    (curve,), echo = read(text)
    assert (curve.rate, [y for _, y in curve.points]) == (rate, rates)
    assert bool(curve.counts) == (rate != "ber")
    assert "The counts give" in echo


def test_counts_go_with_a_stated_rate_only_if_they_give_it():
    log = "Eb/N0 | FRA | FE | FER\n1 | 300 | 100 | 3.33e-01\n2 | 6000 | 100 | 1.67e-02"
    assert read(log).curves[0].counts == ((100, 300), (100, 6000))
    (curve,), echo = read(log.replace("1.67e-02", "0.1"))
    assert not curve.counts
    assert "Not used: columns FRA and FE" in echo


def test_impossible_counts_are_refused():
    with pytest.raises(InputError, match="line 2"):
        read("SNR,errors,frames\n0,500,120\n1,100,900")
    with pytest.raises(InputError, match="counts"):
        BerCurve(axis="snr", points=[(0, 0.5)], counts=[(3, 2)])


def test_counts_give_exact_intervals_on_a_plot_and_in_json(tmp_path):
    (curve,) = read(COUNTS + "\n3,0,1000").curves
    exact = np.array([binomtest(*counts).proportion_ci() for counts in curve.counts])
    runs = [Run("", load_preset("two-users"), [])]
    trace = error_figure(runs, Style(rate="fer"), None, [curve])["data"][0]
    assert np.subtract(trace["y"], trace["error_y"]["arrayminus"]) == pytest.approx(exact[:3, 0])
    assert np.add(trace["y"], trace["error_y"]["array"]) == pytest.approx(exact[:3, 1])
    plain = error_figure(runs, Style(rate="fer", intervals=False), None, [curve])
    assert "error_y" not in plain["data"][0]
    (file := tmp_path / "counts.csv").write_text(COUNTS)
    printed = json.loads(idma("inspect", file, "--json").stdout)
    assert np.array(printed["curves"][0]["intervals"]) == pytest.approx(exact[:3])


def test_the_echo_names_all_that_is_left_out():
    echo = read("EbN0,BER,seconds\n1,0.1,5\n2,,6\n3,0,7\nEnded after 18 s").echo
    for words in ("missing on line 3", "column seconds", "words on line 5", "without errors"):
        assert words in echo
    assert "Not used: column BER" in read("rho,v,BER\n0.1,0.9,0.3\n1,0.2,0.1\n9,0.001,0").echo


def test_a_guessed_code_page_is_named():
    text = LONG.replace("uncoded", "non codé")
    assert "Windows-1252" in read_any(text.encode("cp1252")).echo
    assert "Windows-1252" not in read(text).echo


def test_a_curve_is_not_dropped_for_a_word_in_its_name():
    assert len(read("EbN0,BER min-sum,BER max-log-MAP\n1,0.1,0.2\n2,0.01,0.02").curves) == 2
    assert len(read("EbN0,uncoded,rate 1/2,8 iterations\n1,0.1,0.2,0.3\n2,0,0,0").curves) == 3


def test_each_curve_has_the_axis_beside_it():
    curves = read("EbN0,BER a,SNR,BER b\n1,0.1,4,0.2\n2,0.01,5,0.02").curves
    assert [(curve.axis, curve.points[0][0]) for curve in curves] == [("ebn0", 1), ("snr", 4)]
    assert read("SNR dB,SNR,BER\n0,1,0.1\n10,10,0.01").curves[0].points[0] == (0, 0.1)
    with pytest.raises(Question, match="may each be the axis"):
        read("SNR set,SNR measured,BER\n0,0.4,0.1\n1,1.3,0.01")


def test_a_plots_data_pairs_columns_by_their_curves_name():
    text = "Marks_snr_db,User_1_snr_db,User_1_ber,B_snr_db,B_ber\n9,5,0.3,1,0.04\nnan,6,0.2,2,0.001"
    assert [curve.points for curve in read(text).curves] == [LDPC]


def test_the_limit_in_a_plots_data_is_no_curve():
    text = "A_snr_db,A_ber,Limit_snr_db,Limit_ber\n1,0.1,0.2,1e-5\n2,0.01,0.2,1"
    curves, echo = read(text)
    assert [curve.name for curve in curves] == ["A_ber"]
    assert "Limit_ber" in echo


def test_a_log_that_names_each_value():
    log = "Run 7\nEb/N0 = 1 dB, frames: 50, BER = 4e-2\nEb/N0 = 2 dB, frames: 900, BER = 0.001"
    (curve,), echo = read(log)
    assert (curve.axis, curve.points) == ("ebn0", LDPC)
    assert "column frames. The words on line 1" in echo
    with pytest.raises(InputError, match="line 4"):
        read(log + "\nEb/N0 = 3 dB, frames: 9000, BER = l.5e-4")
    with pytest.raises(Question, match="no heading that names an SNR"):
        read("sigma:0.36\tframe:100\tber:1e-3\nsigma:0.3\tframe:100\tber:1e-4")


@pytest.mark.parametrize(
    ("cells", "counts"),
    [
        ("5\t10,000", (5, 10_000)),
        ("1,200\t2,500,000", (1200, 2_500_000)),
        ("5,0\t10,0", (5, 10)),
        ("5,000\t25000,000", (5, 25_000)),
        ("5.000\t10.000", (5, 10)),
    ],
)
def test_commas_in_counts_group_thousands(cells, counts):
    (curve,) = read(f"EbN0\tframe_errors\tframes\n1,125\t{cells}").curves
    assert curve.counts == (counts,)
    assert curve.points == ((1.125, counts[0] / counts[1]),)


def test_a_point_that_may_group_thousands_is_refused():
    with pytest.raises(InputError, match=r"line 2: '10\.000'.*digits only"):
        read("EbN0;frame_errors;frames\n1;5;10.000")
    assert read("EbN0;frame_errors;frames;FER\n1;5;10.000;0,0005").curves[0].points == ((1, 5e-4),)


@pytest.mark.parametrize(
    ("heading", "cell"),
    [
        ("BER 10% pilots", "0.02"),
        ("BER at 3 dB imbalance", "0.02"),
        ("ber_10_percent_pilots", "0.02"),
        ("BER 10% pilots (%)", "2"),
        ("BER at 3 dB [dB]", "-16.9897"),
        ("BER1 %", "2"),
        ("BER run 1\ndB,%", "2"),
    ],
)
def test_a_quantity_in_a_heading_is_no_unit(heading, cell):
    (curve,) = read(f"EbN0,{heading}\n1,{cell}").curves
    assert curve.points[0] == pytest.approx((1, 0.02))


def test_a_quantity_in_a_heading_is_named_in_the_echo():
    assert "'2 %' was taken for part of a name" in read("EbN0,BER run 2 %\n1,0.02").echo
    curve = "I_A,I_E{}\n0.1,0.05\n0.5,0.6\n0.9,0.99"
    labelled = read(curve.format(" 10% pilots"))
    assert labelled.code == read(curve.format("")).code
    assert "'10%' was taken for part of a name" in labelled.echo
