"""Code and scripts that were written for 0.1.0 keep working. A release may only add."""

import json
from pathlib import Path

import pytest

import symwalk as sw
from tests.promises import interface

PROMISED = json.loads(Path(__file__).with_name("0.1.0.json").read_text())


def accepts(new, old):
    """Whether each call that fits the parameters `old` fits `new`, and means the same."""

    def positional(parameters):
        return [p for p in parameters if "POSITIONAL" in p.split()[1]]

    optional = (len(p.split()) > 2 or "VAR_" in p for p in new if p not in old)
    in_place = positional(new)[: len(positional(old))] == positional(old)
    return set(old) <= set(new) and in_place and all(optional)


def test_what_counts_as_a_break():
    a, b, c = "a POSITIONAL_OR_KEYWORD", "b POSITIONAL_OR_KEYWORD 1", "c POSITIONAL_OR_KEYWORD 2"
    assert accepts([a, b, c, "d KEYWORD_ONLY None"], [a, b])
    for broken in ([a], [a, c, b], [a, b.replace("1", "2")], [a, b, "d KEYWORD_ONLY"]):
        assert not accepts(broken, [a, b])


def test_names_and_arguments():
    owners = interface.objects()
    for path, old in PROMISED["names"].items():
        title, _, name = path.rpartition(".")
        member = getattr(owners[title], name)
        if old is not None:
            assert accepts(interface.parameters(member), old), path
        if title in ("sw", "sw.families"):
            assert name in owners[title].__all__
    for title in set(owners) & set(sw.__all__):
        assert isinstance(owners[title], getattr(sw, title))


def test_errors_are_caught_as_before():
    for name, bases in PROMISED["errors"].items():
        assert set(bases) <= set(interface.bases(name)), name


def test_limits():
    with sw.set_limits(**dict.fromkeys(PROMISED["limits"]["all"], 1)):
        pass


@pytest.mark.parametrize("command", PROMISED["flags"])
def test_flags(command):
    assert set(PROMISED["flags"][command]) <= set(interface.flags(command))


@pytest.mark.parametrize("command", PROMISED["keys"])
def test_json_keys(command):
    """Each keeps its type; but a family's variance, which was null, is known."""
    promised = set(PROMISED["keys"][command])
    if ":n " in command:
        promised ^= {"variance:NoneType", "variance:str"}
    assert promised <= set(interface.keys(command))
