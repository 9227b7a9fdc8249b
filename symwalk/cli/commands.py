"""The commands."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from importlib.metadata import version
from itertools import product
from typing import Annotated, Any, Literal

import typer

from symwalk.cli import arguments, questions
from symwalk.cli.answers import float_transition_report, formula_report, law_report, verdict_report
from symwalk.cli.arguments import load, node, nodes
from symwalk.cli.info import describe
from symwalk.cli.options import (
    Covering,
    FormulaOptions,
    Given,
    Input,
    Kind,
    LawOptions,
    Method,
    Nodes,
    OptionalTargets,
    Output,
    Plot,
    Start,
    Targets,
    with_groups,
)
from symwalk.cli.report import Report, emit
from symwalk.errors import ArgumentError
from symwalk.pictures import plots
from symwalk.walk import Walk

app = typer.Typer(add_completion=False, context_settings={"help_option_names": ["-h", "--help"]})

_OTHER = typer.Option("--with", metavar="START", help="Where the second walker starts.")
_QUESTIONS: dict[str, tuple[Callable[..., Any], list[str]]] = {
    "hit": (questions.hitting, ["--to", "--given"]),
    "commute": (questions.commute, ["--to"]),
    "return": (questions.returning, []),
    "cover": (questions.cover, ["a cover option"]),
    "edge-cover": (questions.edge_cover, []),
    "meet": (questions.meeting, ["--with"]),
    "transition": (questions.transition, ["--to"]),
}


def command(name: str, **settings: bool) -> Callable[[Callable[..., Any]], Any]:
    """Register a command that takes groups of options."""
    return lambda function: app.command(name, context_settings=settings)(with_groups(function))


@app.callback(invoke_without_command=True)
def about(
    show: Annotated[bool, typer.Option("--version", help="Print the version.")] = False,
) -> None:
    """Exact, proved formulas for random walks. Try: symwalk cover petersen --from 0"""
    if show:
        print(f"symwalk {version('symwalk')}")
        raise typer.Exit


@command("hit")
def hit(
    given: Input, start: Start, to: Targets, law: LawOptions, out: Output, end: Given = None
) -> None:
    """The time to reach a node, or a set of nodes."""
    emit(law_report(questions.hitting(given, start, to, end), law, out), out)


@command("commute")
def commute(given: Input, start: Start, to: Targets, law: LawOptions, out: Output) -> None:
    """The time to reach a node and come back."""
    emit(law_report(questions.commute(given, start, to), law, out), out)


@command("return")
def return_(given: Input, start: Start, law: LawOptions, out: Output) -> None:
    """The time to come back to the start."""
    emit(law_report(questions.returning(given, start), law, out), out)


@command("cover")
def cover(given: Input, start: Start, covering: Covering, law: LawOptions, out: Output) -> None:
    """The time to visit every node."""
    emit(law_report(questions.cover(given, start, covering), law, out), out)


@command("edge-cover")
def edge_cover(given: Input, start: Start, law: LawOptions, out: Output) -> None:
    """The time to cross every edge."""
    emit(law_report(questions.edge_cover(given, start), law, out), out)


@command("meet")
def meet(
    given: Input, start: Start, other: Annotated[str, _OTHER], law: LawOptions, out: Output
) -> None:
    """The time until two walkers stand at one node."""
    emit(law_report(questions.meeting(given, start, other), law, out), out)


@command("transition")
def transition(
    given: Input,
    start: Start,
    to: Targets,
    shown: FormulaOptions,
    out: Output,
    method: Method = "exact",
) -> None:
    """The chance of standing at a node after t steps."""
    if method == "exact":
        report = formula_report(questions.transition(given, start, to), shown, out)
    else:
        walk = load(given).walk
        report = float_transition_report(walk, arguments.start(walk, start), nodes(walk, to), shown)
    emit(report, out)


@command("verify", ignore_unknown_options=True)  # A formula may begin with a minus.
def verify(
    given: Input,
    formula: Annotated[str, typer.Argument(help="In t, such as '1 - (2/3)^t'.")],
    start: Start,
    covering: Covering,
    out: Output,
    question: Annotated[
        Literal["hit", "commute", "return", "cover", "edge-cover", "meet", "transition"] | None,
        typer.Option(help="By default hit with --to, meet with --with, and else cover."),
    ] = None,
    to: OptionalTargets = None,
    other: Annotated[str | None, _OTHER] = None,
    end: Given = None,
    kind: Kind = "cdf",
) -> int:
    """Is your formula right for all t? Exits 1 if it is refuted."""
    name = question or ("hit" if to else "meet" if other else "cover")
    asked: dict[str, Any] = {"--to": to, "--with": other, "--given": end}
    asked["a cover option"] = covering if covering != Covering() else None
    ask, options = _QUESTIONS[name]
    for option, value in asked.items():
        if value and option not in options:
            raise ArgumentError(f"--question {name} does not take {option}. Leave it out.")
        if not value and option in options and option in ("--to", "--with"):
            raise ArgumentError(f"--question {name} needs {option}. Add it.")
    asked["a cover option"] = covering
    report = verdict_report(
        ask(given, start, *map(asked.get, options)), formula, kind, arguments.settings(given)
    )
    emit(report, out)
    return int(report.verdict is not None and report.verdict.status == "refuted")


@command("probability")
def probability(
    given: Input,
    start: Start,
    to: Targets,
    out: Output,
    before: Annotated[
        list[str] | None, typer.Option(metavar="NODES", help="Before any of these.")
    ] = None,
    method: Method = "exact",
) -> None:
    """The chance to reach a node at all, or before another."""
    walk = load(given).walk
    stops = nodes(walk, before) if before else None
    chance = walk.hitting_probability(
        arguments.start(walk, start), nodes(walk, to), before=stops, exact=method == "exact"
    )
    title = f"from {start} to {', '.join(to)}" + (f" before {', '.join(before)}" if before else "")
    _tell(walk, Report(f"hitting probability {title}", method, values={"chance": chance}), out)


@command("last")
def last(
    given: Input, start: Start, out: Output, only: Nodes = None, method: Method = "exact"
) -> None:
    """The law of the last node to be visited."""
    walk = load(given).walk
    law = walk.last_visited(
        arguments.start(walk, start),
        nodes=nodes(walk, only) if only else None,
        exact=method == "exact",
    )
    _tell(walk, Report(f"last node visited from {start}", method, table=_by_node(law)), out)


@command("stationary")
def stationary(given: Input, out: Output, method: Method = "exact") -> None:
    """The stationary law."""
    walk = load(given).walk
    law = walk.stationary(exact=method == "exact")
    _tell(walk, Report("stationary law", method, table=_by_node(law)), out)


@command("mean-hitting")
def mean_hitting(given: Input, out: Output, method: Method = "exact") -> None:
    """The mean time from each node to each."""
    walk = load(given).walk
    starts, targets = zip(*product(map(str, walk.nodes), repeat=2), strict=True)
    means = [
        mean for row in walk.mean_hitting_times(exact=method == "exact").tolist() for mean in row
    ]
    _tell(
        walk,
        Report("mean hitting times", method, table={"from": starts, "to": targets, "mean": means}),
        out,
    )


@command("kemeny")
def kemeny(given: Input, out: Output, method: Method = "exact") -> None:
    """Kemeny's constant."""
    walk = load(given).walk
    constant = walk.kemeny_constant(exact=method == "exact")
    _tell(walk, Report("Kemeny's constant", method, values={"kemeny": constant}), out)


@command("info")
def info(
    given: Input,
    out: Output,
    start: Annotated[
        str | None, typer.Option("--from", metavar="NODE", help="By default, the first node.")
    ] = None,
    plot: Plot = None,
) -> None:
    """Classes, periods, absorbing nodes, and which exact results are in reach."""
    reading = load(given)
    walk = reading.walk
    if plot:
        graph, spectrum = plots.panels(2)
        walk.draw(None if start is None else node(walk, start), ax=graph)
        plots.save(walk.plot_spectrum(ax=spectrum), plot)
    describe(reading, walk.nodes[0] if start is None else node(walk, start), out)


def _by_node(law: dict[Any, Any]) -> dict[str, Any]:
    return {"node": list(map(str, law)), "probability": list(law.values())}


def _tell(walk: Walk, report: Report, out: Output) -> None:
    """Emit an answer that holds as long as the walk keeps its edges."""
    emit(replace(report, conditions=walk.conditions), out)
