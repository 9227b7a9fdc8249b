import io
import json

import pytest

pytestmark = pytest.mark.filterwarnings("default::symwalk.SymwalkWarning")


def test_one_line_says_what_was_read(symwalk, tmp_path):
    (tmp_path / "g.net").write_text("*Vertices 3\n*Arcs\n1 2 5\n*Edgeslist\n2 3 1")
    symwalk("hit --from 1 --to 3", tmp_path / "g.net")
    assert symwalk.err.endswith("g.net: 3 nodes, 1 arc and 2 edges, mixed, weighted\n")
    assert symwalk.err.count("\n") == 1
    symwalk("return petersen --from 0")
    assert symwalk.err == "symwalk: read 10 nodes, 15 edges, undirected, unweighted\n"


def test_options_settle_a_matrix_on_stdin(symwalk, monkeypatch):
    def piped(options, status=0):
        data = "0 1 1\n2 0 1\n2 3 0".encode("utf-16")
        monkeypatch.setattr("sys.stdin", io.TextIOWrapper(io.BytesIO(data)))
        return symwalk(
            f"transition - --from 0 --to 1 --times 1 --format csv {options}", status=status
        )

    assert "--input-format" in piped("", status=2)
    assert "1,1/2," in piped("--input-format matrix")
    assert "1,1/2," in piped("--input-format matrix --transpose")
    assert "1,1," in piped("--input-format edges --directed")


def test_a_pasted_matrix_as_the_argument(symwalk):
    assert "mean = 10\n" in symwalk("hit --from 0 --to 1", "[0.9 0.1; 0 1]")


def test_info(symwalk):
    facts = json.loads(symwalk("info a>b,a>e,b>c,c>d,d>b,e>e --format json"))
    assert (facts["nodes"], facts["arcs"], facts["communicating_classes"]) == (5, 6, 3)
    assert sorted(zip(facts["closed_classes"], facts["periods"], strict=True)) == [
        (["b", "c", "d"], 3),
        (["e"], 1),
    ]
    assert facts["absorbing"] == ["e"]
    reach = json.loads(symwalk("info grid:8x8 --format json"))["in_reach"]
    assert (reach["hitting or return"], reach["cover"]) == (["closed form", "moments"], [])
    assert "floats only" in symwalk("info grid:8x8")


def test_no_label_becomes_a_spreadsheet_formula(symwalk, tmp_path):
    (tmp_path / "g.csv").write_text("source,target\n=1+1,=1+1\n")
    cells = symwalk("info --format csv", tmp_path / "g.csv").replace("\n", ",").split(",")
    assert "'=1+1" in cells
    assert not any(cell.startswith("=") for cell in cells)


def test_a_pasted_matrix_says_how_it_counts(symwalk):
    symwalk("hit --from 0 --to 1", "[0.9 0.1; 0 1]")
    assert "count from 0 (--first 1" in symwalk.err
    assert "mean = 10\n" in symwalk("hit --from 1 --to 2 --first 1", "[0.9 0.1; 0 1]")
    assert "count from" not in symwalk.err


def test_an_exit(symwalk):
    assert "mean = 3\n" in symwalk("hit --from 0 --to out --exit out", "[0 1; 0 0.5]")
