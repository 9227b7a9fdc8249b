"""The shape of the package: its imports, its help, and what its pickles hold."""

import inspect
import pickle
import pickletools

import grimp
import networkx as nx
import pytest

import symwalk as sw


def test_no_modules_import_each_other():
    graph = grimp.build_graph("symwalk", cache_dir=None)
    imports = nx.DiGraph({m: graph.find_modules_directly_imported_by(m) for m in graph.modules})
    assert len(imports) > 100
    assert list(nx.simple_cycles(imports)) == []


def public_members():
    family = sw.families.cycle(4)
    classes = [sw.Walk, sw.CoverDistribution, sw.ClosedForm, sw.Derivation, sw.Curve, type(family)]
    classes += [type(family.cover_time(0)), type(family.cover_time(0).formula())]
    for owner in classes:
        for name in dir(owner):
            member = getattr(owner, name)
            if name[0] != "_" and name != "generator" and not isinstance(member, int):
                yield pytest.param(owner, name, id=f"{owner.__name__}.{name}")
    for module in (sw, sw.families):
        functions = (name for name in module.__all__ if inspect.isfunction(getattr(module, name)))
        yield from (pytest.param(module, name, id=name) for name in functions)


@pytest.mark.parametrize(("owner", "name"), list(public_members()))
def test_help_teaches_the_call(owner, name):
    member = getattr(owner, name)
    text = inspect.getdoc(member)
    assert ">>>" in text
    if inspect.isroutine(member) and callable(member):
        arguments = set(inspect.signature(member).parameters) - {"self"}
        assert [argument for argument in arguments if argument not in text] == []
        assert not arguments or ("Args:" in text and "Raises:" in text)


def test_a_pickle_holds_no_caches():
    walk = sw.Walk(nx.petersen_graph())
    fresh = pickle.dumps(walk)
    times = [walk.cover_time(0), walk.hitting_time(0, {1, 2}, given=1)]
    family = sw.families.cycle(5).cover_time(0)
    means = [time.mean() for time in times]
    assert walk.matrix.rows == 10
    assert (times[1].formula().verify().status, family.variance()) == ("proved", 30)
    assert pickle.dumps(walk) == fresh
    stored = pickle.dumps([*times, times[1].formula(), family])
    names = {word for _, word, _ in pickletools.genops(stored) if isinstance(word, str)}
    assert not [name for name in names if "sums" in name or name in ("_built", "_positions")]
    with sw.set_limits(exact_work=1):  # Results are kept.
        assert [time.mean() for time in pickle.loads(stored)[:2]] == means
