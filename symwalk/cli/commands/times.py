"""The commands whose answers are formulas in t."""

from __future__ import annotations

from typing import Annotated

from typer import Argument

from symwalk.cli import guesses, questions, sizes
from symwalk.cli.answers import float_transition_report, formula_report, law_report
from symwalk.cli.loading import is_sized, load, load_patterns
from symwalk.cli.options import (
    FormulaOptions,
    Input,
    LawOptions,
    Letters,
    Method,
    Output,
    Settings,
)
from symwalk.cli.output import emit
from symwalk.cli.report import Report


def hit(given: Input, question: questions.Hitting, law: LawOptions, out: Output) -> None:
    """The time to reach a node, or a set of nodes."""
    _tell_law(given, question, law, out)


def commute(given: Input, question: questions.Commute, law: LawOptions, out: Output) -> None:
    """The time to reach a node and come back."""
    _tell_law(given, question, law, out)


def return_(given: Input, question: questions.Return, law: LawOptions, out: Output) -> None:
    """The time to come back to the start."""
    _tell_law(given, question, law, out)


def cover(given: Input, question: questions.Cover, law: LawOptions, out: Output) -> None:
    """The time to visit every node."""
    _tell_law(given, question, law, out)


def edge_cover(given: Input, question: questions.EdgeCover, law: LawOptions, out: Output) -> None:
    """The time to cross every edge."""
    _tell_law(given, question, law, out)


def meet(given: Input, question: questions.Meeting, law: LawOptions, out: Output) -> None:
    """The time until all walkers stand at one node."""
    _tell_law(given, question, law, out)


def visits(given: Input, question: questions.Visits, law: LawOptions, out: Output) -> None:
    """The number of visits to some nodes before the walk stops."""
    _tell_law(given, question, law, out)


def total(given: Input, question: questions.Total, law: LawOptions, out: Output) -> None:
    """The total of the rewards before the walk stops."""
    _tell_law(given, question, law, out)


def pattern(
    patterns: Annotated[list[str], Argument(help="One or more, such as HHT TTT.")],
    law: LawOptions,
    out: Output,
    letters: Letters = "HT",
    set: Settings = None,
) -> None:
    """The time until random letters spell a pattern, and which pattern comes first."""
    walk, words = load_patterns(patterns, letters, set)
    report = Report(questions.pattern_title(words))
    for word in words if len(words) > 1 else ():
        others, exact = [other for other in words if other != word], law.method != "float"
        report.first[word] = walk.hitting_probability("", word, before=others, exact=exact)
    emit(law_report(report, walk.hitting_time("", words), law, out), out)


def transition(
    given: Input,
    question: questions.Transition,
    shown: FormulaOptions,
    out: Output,
    method: Method = "exact",
) -> None:
    """The chance of standing at a node at time t."""
    if method == "exact":
        return _tell_formula(given, question, shown, out)
    scene = load(given, question.from_)
    start, targets = scene.start(question.from_), scene.nodes(question.to)
    return emit(float_transition_report(scene.walk, start, targets, shown), out)


def range_(given: Input, question: questions.Range, shown: FormulaOptions, out: Output) -> None:
    """The mean number of different nodes seen by time t."""
    _tell_formula(given, question, shown, out)


def _tell_law(given: Input, question: questions.Time, law: LawOptions, out: Output) -> None:
    if proved := sizes.proved_law(given, question):
        return emit(law_report(Report(proved.title), proved, law, out), out)
    if is_sized(given):
        return emit(guesses.of_time(given, question, law, out), out)
    scene = load(given, question.from_)
    time = question.of(scene)
    return emit(law_report(Report(time.title), time, law, out, question.has_law(scene)), out)


def _tell_formula(
    given: Input,
    question: questions.Transition | questions.Range,
    shown: FormulaOptions,
    out: Output,
) -> None:
    if is_sized(given):
        return emit(guesses.of_formula(given, question, shown, out), out)
    return emit(formula_report(question.of(load(given, question.from_)), shown, out), out)
