"""An option is heeded, refused or pointed out."""

import json

import pytest

COVER = "cover path:3 --from 0 --no-verify"


@pytest.mark.parametrize(
    "command",
    [
        "total grid:2x2 --from 0 --reward 0:1,(0,0):2 --until 3",
        "hit grid:2x2 --from 0:1/2,(0,0):1/2,1:1/2 --to 3",
    ],
)
def test_two_spellings_of_one_node(symwalk, command):
    assert "names the node (0, 0) twice" in symwalk(command, status=2)


def test_a_family_without_its_formula(symwalk):
    answer = json.loads(symwalk("hit complete:n --from 0 --to 1 --no-formula --format json"))
    assert (answer["mean"], answer["formula"], answer["verdict"]) == ("n - 1", None, None)


@pytest.mark.parametrize("option", ["--first 1", "--exit out"])
def test_a_family_is_no_matrix(symwalk, option):
    assert "for a matrix" in symwalk(f"hit complete:n --from 1 --to 2 {option}", status=2)


def test_unweighted_overrules_a_weight_on_a_named_graph(symwalk):
    text = symwalk("stationary karate --weight weight --unweighted --format json")
    assert json.loads(text)["table"]["probability"][0] == "4/39"  # Degree 16, and 78 edges


def test_a_width_with_decimals(symwalk):
    assert symwalk(f"{COVER} --format latex --width 345.0") == symwalk(
        f"{COVER} --format latex --width 345"
    )


@pytest.mark.parametrize("options", ["--overlay sample", "--order 2,1", "--times 3 --explain"])
def test_an_option_without_effect_is_pointed_out(symwalk, options):
    symwalk(f"{COVER} {options}")
    assert f"warning: {options.split()[0]} has no effect" in symwalk.err
