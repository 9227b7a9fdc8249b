"""What the commands say of a formula or a law."""

from __future__ import annotations

from symwalk.cli import arguments
from symwalk.cli.options import Formula, Law, Output
from symwalk.cli.report import Report
from symwalk.closed_form import ClosedForm
from symwalk.distribution import Distribution

_DEFAULT_TIMES = "0:20"


def formula_report(form: ClosedForm, shown: Formula, out: Output) -> Report:
    """A transition probability."""
    report = Report(str(form._question))
    _add_formula(report, form, shown, out)
    if times := _times(shown, out):
        report.table = {"t": times, "probability": [form(t) for t in times]}
    return report


def law_report(time: Distribution, law: Law, out: Output) -> Report:
    """The formula, mean, variance and verdict of a time, and a table if it is asked for."""
    report = Report(str(time._question))
    times = _times(law, out)
    if out.format != "csv":
        if law.formula:
            _add_formula(report, time.formula(law.kind), law, out)
        variance = time.variance()
        report.values = {"mean": time.mean(), "variance": variance}
        if not variance.is_finite and variance.is_number:
            report.values["probability"] = time.probability()
    if times:
        report.table = {"t": times, **time._table(times)}
    return report


def _add_formula(report: Report, form: ClosedForm, shown: Formula, out: Output) -> None:
    report.form = form
    report.whole = shown.full or out.output is not None
    if shown.verify and out.format != "csv":
        report.verdict = form.verify()


def _times(shown: Formula, out: Output) -> list[int]:
    text = shown.times or (_DEFAULT_TIMES if out.format == "csv" else None)
    return arguments.times(text) if text else []
