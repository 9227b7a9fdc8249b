"""An answer, written as text, LaTeX, JSON or CSV."""

from __future__ import annotations

import csv
import io
import json
import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any

import sympy

from symwalk.cli.options import Output
from symwalk.cli.status import clear
from symwalk.closed_form import ClosedForm
from symwalk.families.laws import FamilyFormula
from symwalk.render.files import write_whole
from symwalk.render.latex import conditions_latex, escape, latex
from symwalk.render.text import conditions_text, text
from symwalk.verify.verdict import Verdict

_LEFT_SIDES = {
    "cdf": ("P(T <= t)", r"\Pr(T \le t)"),
    "pmf": ("P(T = t)", r"\Pr(T = t)"),
    "ccdf": ("P(T > t)", r"\Pr(T > t)"),
    "transition": ("p(t)", "p(t)"),
    "mean": ("mean", r"\operatorname{E}[T]"),
    "variance": ("variance", r"\operatorname{Var}[T]"),
    "probability": ("P(T < oo)", r"\Pr(T < \infty)"),
}


@dataclass
class Report:
    """What a command found. `table` maps each heading to its column."""

    title: str
    method: str = "exact"
    floats: dict[str, float] = field(default_factory=dict)
    form: ClosedForm | FamilyFormula | None = None
    whole: bool = False
    values: dict[str, sympy.Expr] = field(default_factory=dict)
    conditions: Sequence[sympy.Basic] = ()
    verdict: Verdict | None = None
    table: dict[str, Sequence[Any]] = field(default_factory=dict)

    def remarks(self) -> list[str]:
        """The label of a result that is not exact, and its error."""
        label = [] if self.method == "exact" else [f"method: {self.method}"]
        return label + [f"{name} = {value:.10g}" for name, value in self.floats.items()]

    def rows(self) -> Iterator[tuple[Any, ...]]:
        return zip(*self.table.values(), strict=True)


def emit(report: Report, out: Output) -> None:
    """Write the report where it was asked for."""
    writers = {"text": _as_text, "latex": _as_latex, "json": _as_json, "csv": _as_csv}
    deliver("\n".join(writers[out.format](report)), out)


def deliver(content: str, out: Output) -> None:
    """Write text to the output file, or to stdout."""
    clear()
    if out.output:
        write_whole(out.output, f"{content}\n".encode(errors="backslashreplace"))
    else:
        print(content)


def _as_text(report: Report) -> Iterator[str]:
    yield report.title[0].upper() + report.title[1:]
    yield from report.remarks()
    if form := report.form:
        summary = None if report.whole or isinstance(form, FamilyFormula) else form._summary()
        formula = f"{summary} (--full prints it)" if summary else form.text()
        yield f"{_LEFT_SIDES[form._kind][0]} = {formula}"
    for name, value in report.values.items():
        decimal = f" = {_decimal(value)}" if value.is_Rational and value.q > 1 else ""
        yield f"{_LEFT_SIDES.get(name, [name])[0]} = {text(value)}{decimal}"
    if report.conditions:
        yield f"provided that {conditions_text(report.conditions)}"
    if report.verdict is not None:
        yield f"verdict: {report.verdict}"
    if report.table:
        lines = [list(report.table), *([_short(x) for x in row] for row in report.rows())]
        widths = [min(max(map(len, column)), 40) for column in zip(*lines, strict=True)]
        yield from ("  ".join(map(str.ljust, line, widths)).rstrip() for line in lines)


def _as_latex(report: Report) -> Iterator[str]:
    yield from (f"% {escape(line)}" for line in (report.title, *report.remarks()))
    if form := report.form:
        yield rf"\[ {_LEFT_SIDES[form._kind][1]} = {form.latex()} \]"
    for name, value in report.values.items():
        left = _LEFT_SIDES[name][1] if name in _LEFT_SIDES else rf"\text{{{escape(name)}}}"
        yield rf"\[ {left} = {latex(value)} \]"
    if report.conditions:
        yield f"provided that ${conditions_latex(report.conditions)}$."
    if report.table:
        yield rf"\begin{{tabular}}{{{'l' * len(report.table)}}}"
        yield " & ".join(map(escape, report.table)) + r" \\ \hline"
        for row in report.rows():
            cells = (
                f"${latex(x)}$" if isinstance(x, sympy.Basic) else escape(_short(x)) for x in row
            )
            yield " & ".join(cells) + r" \\"
        yield r"\end{tabular}"
    if report.verdict is not None:
        yield f"% {report.verdict}"


def _as_json(report: Report) -> Iterator[str]:
    form, verdict = report.form, report.verdict
    data: dict[str, Any] = {
        "question": report.title,
        "method": report.method,
        **{name: value if math.isfinite(value) else "oo" for name, value in report.floats.items()},
        "kind": form._kind if form else None,
        "formula": form.text() if form else None,
        "latex": form.latex() if form else None,
        "mean": None,
        "variance": None,
        **{name: text(value) for name, value in report.values.items()},
        "conditions": [conditions_text([condition]) for condition in report.conditions],
        "verdict": None if verdict is None else verdict.status,
    }
    if verdict is not None:
        data["verification"] = {name: _cell(value) for name, value in vars(verdict).items()}
    if report.table:
        data["table"] = {name: list(map(_cell, column)) for name, column in report.table.items()}
    yield json.dumps(data, indent=2)


def _as_csv(report: Report) -> Iterator[str]:
    """The table, with a decimal column beside each exact one."""
    table = dict(report.table or {name: [value] for name, value in report.values.items()})
    if not table and report.verdict is not None:
        table = {name: [value] for name, value in vars(report.verdict).items()}
    for name, column in list(table.items()):
        if all(isinstance(x, sympy.Expr) and x.is_number for x in column):
            table[f"{name}_decimal"] = [sympy.Symbol(_decimal(x, 15)) for x in column]
    if report.method != "exact":
        labels = {"method": report.method, **report.floats}
        table |= {name: [value] * len(table["t"]) for name, value in labels.items()}
    buffer = io.StringIO()
    rows = [table, *zip(*table.values(), strict=True)]
    csv.writer(buffer, lineterminator="\n").writerows(map(_csv_cell, row) for row in rows)
    yield buffer.getvalue()[:-1]


def _cell(value: Any) -> Any:
    return text(value) if isinstance(value, sympy.Basic) else value


def _short(value: Any) -> str:
    return f"{value:.10g}" if isinstance(value, float) else str(_cell(value))


def _csv_cell(value: Any) -> Any:
    """Text that a spreadsheet would run as a formula gets a leading apostrophe."""
    cell = _cell(value)
    risky = isinstance(cell, str) and cell.lstrip().startswith(("=", "+", "-", "@"))
    return f"'{cell}" if risky else cell


def _decimal(value: sympy.Expr, digits: int = 10) -> str:
    return sympy.sstr(value.evalf(digits), full_prec=False)
