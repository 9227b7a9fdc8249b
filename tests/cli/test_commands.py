import csv
import io
import json
import signal
import subprocess
import sys

import pytest

DIAMOND = "1-2,1-3,1-4,2-3,3-4"


def test_text(symwalk):
    lines = symwalk(f"hit {DIAMOND} --from 1 --to 2,4").splitlines()
    assert lines[:4] == [
        "Hitting time from 1 to {2, 4}",
        "P(T <= t) = 1 - (1/3)**t",
        "mean = 3/2 = 1.5",
        "variance = 3/4 = 0.75",
    ]
    assert lines[4].startswith("verdict: proved for all t")


@pytest.mark.parametrize(
    ("command", "mean"),
    [
        ("cover petersen --from 0", "11964221/393484"),
        ("cover cycle:7 --from 0 --kind pmf", "21"),
        ("commute path:4 --from 0 --to 3", "18"),
        ("return grid:3x4 --from 0,0", "17"),
        ("return grid:3x4 --from 5", "17/2"),
        ("return karate --from 0", "39/4"),
        ("hit hypercube:3 --from (0,0,0) --to 1,1,1", "10"),
        ("hit a-b:3,a-c --from a --to c", "7"),
        ("hit a-b:3,a-c --from a --to c --unweighted", "3"),
        ("hit a>b,b-c,c>d --from a --to d", "5"),
        ("hit 1>2,1>3 --from 1 --to 2", "oo"),
        ("transition cycle:7 --from 0 --to 1", None),
    ],
)
def test_json(symwalk, command, mean):
    answer = json.loads(symwalk(command + " --format json"))
    assert {"formula", "latex", "mean", "variance", "verdict"} <= answer.keys()
    assert (answer["mean"], answer["verdict"]) == (mean, "proved")


def test_csv(symwalk):
    out = symwalk(f"hit {DIAMOND} --from 1 --to 2 --to 4 --format csv --times 0:2")
    rows = list(csv.DictReader(io.StringIO(out)))
    assert [(row["t"], row["pmf"], row["cdf"]) for row in rows] == [
        ("0", "0", "0"),
        ("1", "2/3", "2/3"),
        ("2", "2/9", "8/9"),
    ]
    assert float(rows[2]["cdf_decimal"]) == pytest.approx(8 / 9)


def test_latex(symwalk):
    out = symwalk(f"transition {DIAMOND} --from 1 --to 4 --format latex")
    assert r"\frac{1}{5} - \frac{1}{5} \left(- \frac{2}{3}\right)^{t}" in out


def test_file_in_and_out(symwalk, tmp_path):
    graph, answer = tmp_path / "edges.txt", tmp_path / "answer.txt"
    graph.write_text("# a path\nx y\ny z 0.5\n")
    assert not symwalk("hit --from x --to z", graph, "-o", answer)
    assert "mean = 6\n" in answer.read_text()
    symwalk("hit --from x --to w", graph, "-o", answer, status=2)
    assert "mean = 6\n" in answer.read_text()


@pytest.mark.parametrize(
    ("command", "words"),
    [
        ("cover florentine --from Medic", "nearest is 'Medici'"),
        ("cover petersn --from 0", "Did you mean petersen"),
        ("cover grid:3 --from 0", "grid:3x4"),
        ("cover barbell:1x1 --from 0", "barbell:4x2"),
        ("cover complete:999999999 --from 0", "--limit"),
        ("cover path:0 --from 0", "no nodes"),
        ("cover 1-2:-3 --from 1", "negative"),
        ("cover grid:9x9 --from 0", "--limit exact_work="),
        ("cover house --from 0 --limit formula_work=1 --format json", "--no-formula"),
        ("cover house --from 0 --limit lots", "--limit"),
        ("cover house --from 0 --times 5:1", "times"),
        ("cover house --from 0 --format pdf", "--format"),
        ("cover house --from 0 -o /no/such/folder/x", "Cannot write"),
        ("hit house --from 0", "--to"),
    ],
)
def test_refusals(symwalk, command, words):
    assert words in symwalk(command, status=2)


def test_long_numbers(symwalk):
    assert "9" * 5000 in symwalk("hit 0>0,0>1:9 --from 0 --to 1 --at 5000 --full")


def test_progress_and_interrupt():
    command = [sys.executable, "-m", "symwalk", "cover", "grid:5x5", "--from", "1"]
    command += ["--limit", "formula_work=1e12"]
    with subprocess.Popen(command, stderr=subprocess.PIPE, text=True) as process:
        try:
            assert any("%" in line for line in process.stderr)
            process.send_signal(signal.SIGINT)
            assert process.wait(30) == -signal.SIGINT
            assert "Traceback" not in process.stderr.read()
        finally:
            process.kill()


@pytest.mark.parametrize(
    ("method", "label", "tolerance"),
    [
        ("curve", "exact, in floats", 1e-12),
        ("sample --samples 4000", "simulated", 0.03),
        ("approximate", "approximate (conditional)", 1e-9),
        ("paper --order 1,2,3", "approximate (paper)", 0.1),
        ("all-pairs", "approximate (all-pairs)", 0.1),
    ],
)
def test_methods_are_labelled(symwalk, method, label, tolerance):
    command = f"cover complete:4 --from 0 --times 5 --method {method}"
    answer = json.loads(symwalk(command + " --format json"))
    assert answer["table"]["cdf"] == [pytest.approx(50 / 81, abs=tolerance)]
    assert answer["method"].startswith(label)
    assert all(label in symwalk(f"{command} --format {form}") for form in ("text", "csv", "latex"))


def test_bounds(symwalk):
    answer = json.loads(symwalk("cover cycle:9 --from 0 --method bounds --format json"))
    assert answer["mean_lower"] < 36 < answer["mean_upper"]
    assert answer["table"]["cdf_lower"][-1] > 0.9
    assert "plain cover" in symwalk("return cycle:9 --from 0 --method bounds", status=2)


def test_formulas_in_n(symwalk):
    assert "mean = n*(n - 1)/2" in symwalk("cover cycle:n --from 0")
    assert "mean = (n - 1)**2" in symwalk("hit path:n --from 0 --to n-1 --no-verify")


def test_jobs(symwalk):
    assert "11964221/393484" in symwalk("cover petersen --from 0 --jobs 1 --no-formula")
