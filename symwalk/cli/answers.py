"""What the commands say of a formula or a law."""

from __future__ import annotations

from collections.abc import Mapping
from pathlib import Path

import sympy

from symwalk.algebra.parsing import parse_formula
from symwalk.arguments import Kind
from symwalk.cli import arguments
from symwalk.cli.options import FormulaOptions, LawOptions, Output
from symwalk.cli.report import Report
from symwalk.cli.workers import workers
from symwalk.closed_form import ClosedForm
from symwalk.cover_distribution import CoverDistribution
from symwalk.distribution import Distribution, only_for_cover
from symwalk.errors import ArgumentError, FormulaError
from symwalk.families.distribution import FamilyDistribution
from symwalk.formula import Formula
from symwalk.pictures import plots
from symwalk.sums.sharing import Executor

_DEFAULT_TIMES = "0:20"


def formula_report(form: ClosedForm, shown: FormulaOptions, out: Output) -> Report:
    """A transition probability."""
    report = Report(form.title)
    _add_formula(report, form, shown, out)
    if times := _times(shown, out):
        report.table = {"t": times, "probability": [form(t) for t in times]}
    return report


def law_report(time: Distribution, law: LawOptions, out: Output) -> Report:
    """What the chosen method says of a time."""
    if isinstance(time, FamilyDistribution):
        return _family_report(time, law, out)
    if law.plot:
        _plot(time, law, law.plot)
    report = Report(time.title, conditions=time.conditions)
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
        report.table = dict(time.table(times, executor=executor))


def _add_floats(report: Report, time: Distribution, law: LawOptions, executor: Executor) -> None:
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
    report.method = "exact, in floats" if law.method == "curve" else curve.method
    report.floats = {"error": curve.error}
    report.table = {"t": times, "pmf": curve.pmf.tolist(), "cdf": curve.cdf.tolist()}


def _with_estimates(time: Distribution, method: str) -> CoverDistribution:
    if not isinstance(time, CoverDistribution):
        raise only_for_cover(method)
    return time


def _plot(time: Distribution, law: LawOptions, path: Path) -> None:
    """The PMF beside the CDF."""
    names = [law.method, *(law.overlay or "").replace(",", " ").split()]
    methods = list(dict.fromkeys(name.replace("curve", "exact") for name in names))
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
    if shown.verify and out.format in ("text", "latex", "json"):
        report.verdict = form.verify()


def _times(shown: FormulaOptions, out: Output) -> list[int]:
    text = shown.times or (_DEFAULT_TIMES if out.format == "csv" else None)
    return arguments.times(text) if text else []
