"""The commands."""

from __future__ import annotations

from collections.abc import Callable
from importlib.metadata import version
from typing import Annotated, Any

import typer

from symwalk.cli.answers import family_report, formula_report, law_report
from symwalk.cli.arguments import family, family_node, load, node, nodes
from symwalk.cli.info import describe
from symwalk.cli.options import Formula, Input, Law, Output, Start, Targets, with_groups
from symwalk.cli.report import emit

app = typer.Typer(add_completion=False, context_settings={"help_option_names": ["-h", "--help"]})


def command(name: str) -> Callable[[Callable[..., Any]], Any]:
    """Register a command that takes groups of options."""
    return lambda function: app.command(name)(with_groups(function))


@app.callback(invoke_without_command=True)
def about(
    show: Annotated[bool, typer.Option("--version", help="Print the version.")] = False,
) -> None:
    """Exact, proved formulas for random walks. Try: symwalk cover petersen --from 0"""
    if show:
        print(f"symwalk {version('symwalk')}")
        raise typer.Exit


@command("hit")
def hit(given: Input, start: Start, to: Targets, law: Law, out: Output) -> None:
    """The time to reach a node, or a set of nodes."""
    if (graphs := family(given)) and len(to) == 1:
        time = graphs.hitting_time(family_node(graphs, start), family_node(graphs, to[0]))
        return emit(family_report(time, law, out), out)
    walk = load(given).walk
    return emit(
        law_report(walk, walk.hitting_time(node(walk, start), nodes(walk, to)), law, out), out
    )


@command("commute")
def commute(given: Input, start: Start, to: Targets, law: Law, out: Output) -> None:
    """The time to reach a node and come back."""
    walk = load(given).walk
    return emit(
        law_report(walk, walk.commute_time(node(walk, start), nodes(walk, to)), law, out), out
    )


@command("return")
def return_(given: Input, start: Start, law: Law, out: Output) -> None:
    """The time to come back to the start."""
    walk = load(given).walk
    return emit(law_report(walk, walk.return_time(node(walk, start)), law, out), out)


@command("cover")
def cover(given: Input, start: Start, law: Law, out: Output) -> None:
    """The time to visit every node."""
    if graphs := family(given):
        return emit(family_report(graphs.cover_time(family_node(graphs, start)), law, out), out)
    walk = load(given).walk
    return emit(law_report(walk, walk.cover_time(node(walk, start)), law, out), out)


@command("transition")
def transition(given: Input, start: Start, to: Targets, shown: Formula, out: Output) -> None:
    """The chance of standing at a node after t steps."""
    walk = load(given).walk
    return emit(
        formula_report(walk.transition(node(walk, start), nodes(walk, to)), shown, out), out
    )


@command("info")
def info(
    given: Input,
    out: Output,
    start: Annotated[
        str | None, typer.Option("--from", metavar="NODE", help="By default, the first node.")
    ] = None,
) -> None:
    """Classes, periods, absorbing nodes, and which exact results are in reach."""
    reading = load(given)
    walk = reading.walk
    describe(reading, 0 if start is None else walk._chain.index(node(walk, start)), out)
