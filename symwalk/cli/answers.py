"""What the commands say of a formula or a law."""

from __future__ import annotations

from collections.abc import Mapping
from pathlib import Path

import sympy

from symwalk.algebra.parsing import parse_formula
from symwalk.cli import arguments
from symwalk.cli.options import FormulaOptions, LawOptions, Output
from symwalk.cli.report import Report
from symwalk.cli.workers import workers
from symwalk.closed_form import ClosedForm
from symwalk.distribution import Distribution
from symwalk.errors import ArgumentError, FormulaError
from symwalk.families.laws import FamilyFormula, FamilyLaw
from symwalk.questions.sharing import Executor
from symwalk.render import plots
from symwalk.walk import Walk

_DEFAULT_TIMES = "0:20"


def formula_report(form: ClosedForm, shown: FormulaOptions, out: Output) -> Report:
    """A transition probability."""
    report = Report(str(form._question))
    _add_formula(report, form, shown, out)
    if times := _times(shown, out):
        report.table = {"t": times, "probability": [form(t) for t in times]}
    return report


def law_report(time: Distribution | FamilyLaw, law: LawOptions, out: Output) -> Report:
    """What the chosen method says of a time."""
    if isinstance(time, FamilyLaw):
        return _family_report(time, law, out)
    if law.plot:
        _plot(time, law, law.plot)
    report = Report(str(time._question), conditions=time.conditions)
    if law.explain:
        if law.method != "exact" or out.format not in ("text", "latex"):
            raise ArgumentError(
                "--explain writes an exact derivation, with --format text or latex."
            )
        report.derivation = time.explain(law.kind)
        return report
    with workers(law) as executor:
        if law.method == "exact":
            _add_exact(report, time, law, out, executor)
        else:
            _add_floats(report, time, law, executor)
    return report


def verdict_report(
    subject: Distribution | FamilyLaw | ClosedForm,
    text: str,
    kind: str,
    values: Mapping[str, sympy.Expr],
) -> Report:
    """The verdict on the user's formula."""
    if isinstance(subject, FamilyLaw):
        title, symbols = str(subject), tuple(subject._symbols)
    else:
        title, symbols = str(subject._question), subject._question.chain.field.symbols
    try:
        expr = parse_formula(text, {**{symbol.name: symbol for symbol in symbols}, **values})
    except ValueError as fault:
        raise FormulaError(f"The formula is {fault}. Write it like 1 - (2/3)^t.") from None
    verdict = (
        subject.verify(expr) if isinstance(subject, ClosedForm) else subject.verify(expr, kind)
    )
    return Report(title, verdict=verdict)


def _family_report(time: FamilyLaw, law: LawOptions, out: Output) -> Report:
    """The formula and mean in n."""
    if law.method != "exact" or law.explain or law.plot or _times(law, out):
        raise ArgumentError("This needs a number for the size of the graph, as in cycle:12.")
    report = Report(str(time), values={"mean": time.mean()})
    _add_formula(report, time.formula(law.kind), law, out)
    return report


def _add_exact(
    report: Report, time: Distribution, law: LawOptions, out: Output, executor: Executor
) -> None:
    times = _times(law, out)
    if law.formula and out.format != "csv":
        _add_formula(report, time.formula(law.kind, executor=executor), law, out)
    if out.format in ("text", "latex", "json"):
        variance = time.variance(executor=executor)
        report.values = {"mean": time.mean(), "variance": variance}
        if variance is sympy.oo:
            report.values["probability"] = time.probability()
    if times:
        report.table = {"t": times, **time._table(times, ["pmf", "cdf"], executor)}


def _add_floats(report: Report, time: Distribution, law: LawOptions, executor: Executor) -> None:
    times = arguments.times(law.times) if law.times else list(time._law.span(50))
    if law.method == "bounds":
        cover = time._estimates("bounds")
        lower, upper = cover.bounds(times)
        report.method = "bounds"
        report.floats = dict(zip(("mean_lower", "mean_upper"), cover.mean_bounds(), strict=True))
        report.table = {"t": times, "cdf_lower": lower.tolist(), "cdf_upper": upper.tolist()}
        return
    if law.method == "curve":
        curve = time.curve(times, executor=executor)
    elif law.order:
        order = arguments.nodes(Walk._of(time._question.chain), [law.order])
        curve = time._estimates(law.method).approximate(times, law.method, order)
    else:
        curve = time._curve_by(law.method, times, law.samples, law.seed)
    report.method = "exact, in floats" if law.method == "curve" else curve.method
    report.floats = {"error": curve.error}
    report.table = {"t": times, "pmf": curve.pmf.tolist(), "cdf": curve.cdf.tolist()}


def _plot(time: Distribution, law: LawOptions, path: Path) -> None:
    """The PMF beside the CDF."""
    names = [law.method, *(law.overlay or "").replace(",", " ").split()]
    methods = list(dict.fromkeys(name.replace("curve", "exact") for name in names))
    kinds = {"pmf": [method for method in methods if method != "bounds"], "cdf": methods}
    shown = {kind: some for kind, some in kinds.items() if some}
    times = arguments.times(law.times) if law.times else None
    for ax, (kind, some) in zip(plots.panels(len(shown)), shown.items(), strict=True):
        time.plot(times, kind, method=some, size=law.samples, rng=law.seed, ax=ax)
    plots.save(ax, path)


def _add_formula(
    report: Report, form: ClosedForm | FamilyFormula, shown: FormulaOptions, out: Output
) -> None:
    report.form = form
    report.conditions, report.shown = form.conditions, shown
    if shown.verify and out.format in ("text", "latex", "json"):
        report.verdict = form.verify()


def _times(shown: FormulaOptions, out: Output) -> list[int]:
    text = shown.times or (_DEFAULT_TIMES if out.format == "csv" else None)
    return arguments.times(text) if text else []
