"""What the commands say of a formula or a law."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from functools import partial
from pathlib import Path

import sympy

from symwalk.algebra.parsing import parse_formula
from symwalk.arguments import Kind, Nodes, Start
from symwalk.cli import arguments
from symwalk.cli.options import FormulaOptions, LawOptions, Output
from symwalk.cli.report import Report, emit_so_far
from symwalk.cli.workers import workers
from symwalk.closed_form import ClosedForm
from symwalk.cover_distribution import CoverDistribution
from symwalk.distribution import Distribution, only_for_cover
from symwalk.errors import ArgumentError, FormulaError, TooLargeError
from symwalk.families.distribution import FamilyDistribution
from symwalk.formula import Formula
from symwalk.limits import limit, set_limits
from symwalk.numeric.curve import Curve
from symwalk.pictures import plots
from symwalk.sums.sharing import Executor
from symwalk.walk import Walk
from symwalk.walk.in_floats import transitions

_DEFAULT_TIMES = "0:20"
_QUICK = 1e7  # of formula_work, which takes about a second


def formula_report(form: ClosedForm, shown: FormulaOptions, out: Output) -> Report:
    """A transition probability."""
    report, times = Report(form.title), _times(shown, out)
    if not out.is_live or _is_quick(form.summary):
        _add_formula(report, form, shown, out)
        _add_verdict(report, shown, out)
    if times:
        report.table = {"t": times, "probability": [form(t) for t in times]}
        emit_so_far(report, out)
    if not report.form:
        _add_formula(report, form, shown, out)
        _add_verdict(report, shown, out)
    return report


def float_transition_report(
    walk: Walk, start: Start, targets: Nodes, shown: FormulaOptions
) -> Report:
    """A table of a transition probability in floats, which needs no formula."""
    times = arguments.times(shown.times or _DEFAULT_TIMES)
    title, chances = transitions(walk, start, targets, times)
    return Report(title, "float", table={"t": times, "probability": chances})


def law_report(time: Distribution, law: LawOptions, out: Output) -> Report:
    """What the chosen method says of a time."""
    if isinstance(time, FamilyDistribution):
        return _family_report(time, law, out)
    if law.plot:
        _plot(time, law, law.plot)
    report = Report(time.title)
    if law.explain:
        if law.method != "exact" or out.format not in ("text", "latex"):
            raise ArgumentError(
                "--explain writes an exact derivation, with --format text or latex."
            )
        report.derivation = time.explain(law.kind)
        return report
    with workers(law) as executor, _provisos(report, time, out):
        if law.method == "exact":
            _add_exact(report, time, law, out, executor)
        elif law.method == "float":
            _add_floats(report, time, law, out, executor)
        else:
            _add_curve(report, time, law, executor)
    return report


@contextmanager
def _provisos(report: Report, time: Distribution, out: Output) -> Iterator[None]:
    """If a later part is refused, say under which conditions the printed ones hold."""
    try:
        yield
    except TooLargeError:
        if report.printed:
            report.conditions = report.conditions or (report.form or time).conditions
            emit_so_far(report, out)
        raise


def verdict_report(
    subject: Distribution | ClosedForm,
    text: str,
    kind: Kind,
    values: Mapping[str, sympy.Expr],
) -> Report:
    """The verdict on the user's formula."""
    try:
        expr = parse_formula(
            text, {**{symbol.name: symbol for symbol in subject.symbols}, **values}
        )
    except ValueError as fault:
        raise FormulaError(f"The formula is {fault}. Write it like 1 - (2/3)^t.") from None
    verdict = (
        subject.verify(expr) if isinstance(subject, ClosedForm) else subject.verify(expr, kind)
    )
    return Report(subject.title, verdict=verdict)


def _family_report(time: FamilyDistribution, law: LawOptions, out: Output) -> Report:
    """The formula and mean in n."""
    if law.method != "exact" or law.explain or law.plot or _times(law, out):
        raise ArgumentError("This needs a number for the size of the graph, as in cycle:12.")
    report = Report(str(time), values={"mean": time.mean()})
    _add_formula(report, time.formula(law.kind), law, out)
    _add_verdict(report, law, out)
    return report


def _add_exact(
    report: Report, time: Distribution, law: LawOptions, out: Output, executor: Executor
) -> None:
    """Live text has a slow formula last. Elsewhere it is first, so that its refusal is early."""
    times, wanted = _times(law, out), law.formula and out.format != "csv"
    formula = partial(time.formula, law.kind, executor=executor)
    if wanted and (not out.is_live or _is_quick(formula)):
        report.form = formula()
    if out.format in ("text", "latex", "json"):
        _add_moments(report, time, out, executor)
    if report.form:
        _add_formula(report, report.form, law, out)
        _add_verdict(report, law, out)
    elif not wanted:
        report.conditions = time.conditions
    if times:
        report.table = dict(time.table(times, executor=executor))
    if wanted and not report.form:
        emit_so_far(report, out)
        _add_formula(report, formula(), law, out)
        _add_verdict(report, law, out)


def _is_quick(derive: Callable[[], object]) -> bool:
    """Whether a formula takes little time. If so, it is derived now, and kept."""
    try:
        with set_limits(formula_work=min(_QUICK, limit("formula_work"))):
            derive()
    except TooLargeError:
        return False
    return True


def _add_moments(report: Report, time: Distribution, out: Output, executor: Executor) -> None:
    exact = report.method == "exact"
    if report.form:
        emit_so_far(report, out)
    if not out.is_live:
        time.variance(executor=executor, exact=exact)  # It finds the mean on its way.
    report.values["mean"] = mean = time.mean(executor=executor, exact=exact)
    emit_so_far(report, out)
    report.values["variance"] = time.variance(executor=executor, exact=exact)
    emit_so_far(report, out)
    if mean in (sympy.oo, math.inf):
        report.values["probability"] = time.probability(exact=exact)
        emit_so_far(report, out)


def _add_floats(
    report: Report, time: Distribution, law: LawOptions, out: Output, executor: Executor
) -> None:
    """The moments and, if times are asked for, the curve. CSV holds one or the other."""
    report.method, times = "float", arguments.times(law.times) if law.times else []
    if not (times and out.format == "csv"):
        _add_moments(report, time, out, executor)
    if times:
        _tabulate(report, times, time.curve(times, executor=executor))


def _add_curve(report: Report, time: Distribution, law: LawOptions, executor: Executor) -> None:
    times = arguments.times(law.times) if law.times else list(time.span())
    if law.method == "bounds":
        cover = _with_estimates(time, "bounds")
        lower, upper = cover.bounds(times)
        report.method = "bounds"
        report.floats = dict(zip(("mean_lower", "mean_upper"), cover.mean_bounds(), strict=True))
        report.table = {"t": times, "cdf_lower": lower.tolist(), "cdf_upper": upper.tolist()}
        return
    if law.method == "curve":
        curve = time.curve(times, executor=executor)
    elif law.method == "sample" and not law.order:
        curve = time.simulate(times, law.samples, law.seed)
    else:
        method = "conditional" if law.method == "approximate" and not law.order else law.method
        cover = _with_estimates(time, law.method)
        order = arguments.nodes(cover, [law.order]) if law.order else None
        curve = cover.approximate(times, method, order)
    report.method = "exact, in floats" if curve.method == "exact" else curve.method
    _tabulate(report, times, curve)


def _tabulate(report: Report, times: list[int], curve: Curve) -> None:
    report.floats = {"error": curve.error}
    report.table = {"t": times, "pmf": curve.pmf.tolist(), "cdf": curve.cdf.tolist()}


def _with_estimates(time: Distribution, method: str) -> CoverDistribution:
    if not isinstance(time, CoverDistribution):
        raise only_for_cover(method)
    return time


def _plot(time: Distribution, law: LawOptions, path: Path) -> None:
    """The PMF beside the CDF."""
    names = [law.method, *(law.overlay or "").replace(",", " ").split()]
    methods = list(dict.fromkeys("exact" if name in ("curve", "float") else name for name in names))
    kinds: dict[Kind, list[str]] = {
        "pmf": [method for method in methods if method != "bounds"],
        "cdf": methods,
    }
    shown = {kind: some for kind, some in kinds.items() if some}
    times = arguments.times(law.times) if law.times else None
    for ax, (kind, some) in zip(plots.panels(len(shown)), shown.items(), strict=True):
        time.plot(times, kind, method=some, size=law.samples, rng=law.seed, ax=ax)
    plots.save(ax, path)


def _add_formula(report: Report, form: Formula, shown: FormulaOptions, out: Output) -> None:
    report.form = form
    report.conditions, report.shown = form.conditions, shown
    emit_so_far(report, out)


def _add_verdict(report: Report, shown: FormulaOptions, out: Output) -> None:
    if report.form and shown.verify and out.format in ("text", "latex", "json"):
        report.verdict = report.form.verify()
        emit_so_far(report, out)


def _times(shown: FormulaOptions, out: Output) -> list[int]:
    text = shown.times or (_DEFAULT_TIMES if out.format == "csv" else None)
    return arguments.times(text) if text else []
