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

from symwalk.cli.options import FormulaOptions, Output
from symwalk.cli.status import clear
from symwalk.derivations.blocks import Block, Heading, Math, Table, say
from symwalk.derivations.derivation import Derivation
from symwalk.derivations.markup import as_latex
from symwalk.derivations.passages import proviso
from symwalk.errors import ArgumentError
from symwalk.files import write_whole
from symwalk.formula import Formula, statement, variable_name
from symwalk.notation.equations import Equation
from symwalk.notation.escaping import for_latex
from symwalk.notation.latex import latex
from symwalk.notation.text import LEFT_SIDES, conditions_text, decimal, text
from symwalk.verify.verdict import Verdict

_NAMES = {"probability": "P(T < oo)", "kemeny": "K"}
_LATEX_NAMES = {
    "mean": r"\operatorname{E}[T]",
    "variance": r"\operatorname{Var}[T]",
    "probability": r"\Pr(T < \infty)",
    "chance": "h",
    "kemeny": "K",
}
_ROWS = 25  # of one LaTeX table, so that a long one can break across pages


@dataclass
class Report:
    """What a command found. `table` maps each heading to its column."""

    title: str
    method: str = "exact"
    floats: dict[str, float] = field(default_factory=dict)
    form: Formula | None = None
    shown: FormulaOptions = field(default_factory=FormulaOptions)
    derivation: Derivation | None = None
    values: dict[str, sympy.Expr] = field(default_factory=dict)
    conditions: Sequence[sympy.Basic] = ()
    verdict: Verdict | None = None
    table: dict[str, Sequence[Any]] = field(default_factory=dict)

    @property
    def heading(self) -> str:
        return self.title[0].upper() + self.title[1:]

    def remarks(self) -> list[str]:
        """The label of a result that is not exact, and its error."""
        label = [] if self.method == "exact" else [f"method: {self.method}"]
        return label + [f"{name} = {value:.10g}" for name, value in self.floats.items()]

    def rows(self) -> Iterator[tuple[Any, ...]]:
        return zip(*self.table.values(), strict=True)


def emit(report: Report, out: Output) -> None:
    """Write the report where it was asked for."""
    if out.format in ("mathematica", "python"):
        if not report.form:
            raise ArgumentError(f"--format {out.format} is for a closed form. Choose another.")
        content = getattr(report.form, out.format)()
    elif out.format == "latex":
        content = _as_latex(report, out)
    elif out.standalone or out.width:
        raise ArgumentError("--standalone and --width are for LaTeX. Add --format latex.")
    elif report.derivation:
        content = report.derivation.markdown()
    elif out.format == "text":
        content = "\n".join(_as_text(report, whole=report.shown.full or out.output is not None))
    else:
        content = _as_json(report) if out.format == "json" else _as_csv(report)
    deliver(content.rstrip("\n"), out)


def deliver(content: str, out: Output) -> None:
    """Write text to the output file, or to stdout."""
    clear()
    if out.output:
        write_whole(out.output, f"{content}\n".encode(errors="backslashreplace"))
    else:
        print(content)


def _as_text(report: Report, whole: bool) -> Iterator[str]:
    yield report.heading
    yield from report.remarks()
    if form := report.form:
        summary = None if whole else form.summary()
        formula = f"{summary} (--full prints it)" if summary else form.text()
        yield f"{LEFT_SIDES[form.kind]} = {formula}"
    for name, value in report.values.items():
        near = f" = {decimal(value, 10)}" if value.is_Rational and value.q > 1 else ""
        yield f"{_NAMES.get(name, name)} = {text(value)}{near}"
    if report.conditions:
        yield f"provided that {conditions_text(report.conditions)}"
    if report.verdict is not None:
        yield f"verdict: {report.verdict}"
    if report.table:
        lines = [list(report.table), *([_short(x) for x in row] for row in report.rows())]
        widths = [min(max(map(len, column)), 40) for column in zip(*lines, strict=True)]
        yield from ("  ".join(map(str.ljust, line, widths)).rstrip() for line in lines)


def _as_latex(report: Report, out: Output) -> str:
    if report.derivation:
        return report.derivation.latex(standalone=out.standalone, width=out.points)
    form, shown = report.form, report.shown
    blocks: list[Block] = []
    variable = variable_name(form, shown.variable) if form else "t"
    if form:
        blocks += statement(form, shown.lhs, variable, introduced=out.standalone)
    elif out.standalone:
        blocks.append(Heading(report.heading, 1))
    blocks += (say("@", remark) for remark in report.remarks())
    blocks += (Equation(_LATEX_NAMES[name], value) for name, value in report.values.items())
    blocks += proviso(report.conditions)
    rows = [
        [Math(latex(x)) if isinstance(x, sympy.Basic) else _short(x) for x in r]
        for r in report.rows()
    ]
    blocks += (Table([[*report.table], *rows[i : i + _ROWS]]) for i in range(0, len(rows), _ROWS))
    if report.verdict is not None and (out.standalone or not blocks):
        blocks.append(say("The formula is @.", str(report.verdict)))
    notes = [report.title] if report.verdict is None else [report.title, str(report.verdict)]
    comments = "".join(f"% {for_latex(note)}\n" for note in notes)
    return comments + as_latex(blocks, out.points, out.standalone, variable)


def _as_json(report: Report) -> str:
    form, verdict = report.form, report.verdict
    data: dict[str, Any] = {
        "question": report.title,
        "method": report.method,
        **{name: value if math.isfinite(value) else "oo" for name, value in report.floats.items()},
        "kind": form.kind if form else None,
        "formula": form.text() if form else None,
        "latex": form.latex(lhs=report.shown.lhs, variable=report.shown.variable) if form else None,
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
    return json.dumps(data, indent=2)


def _as_csv(report: Report) -> str:
    """The table, with a decimal column beside each exact one."""
    table = dict(report.table or {name: [value] for name, value in report.values.items()})
    if not table and report.verdict is not None:
        table = {name: [value] for name, value in vars(report.verdict).items()}
    for name, column in list(table.items()):
        if all(isinstance(x, sympy.Expr) and x.is_number for x in column):
            table[f"{name}_decimal"] = [decimal(x, 15) for x in column]
    if report.method != "exact":
        labels = {"method": report.method, **report.floats}
        table |= {name: [value] * len(table["t"]) for name, value in labels.items()}
    buffer = io.StringIO()
    rows = [table, *zip(*table.values(), strict=True)]
    csv.writer(buffer, lineterminator="\n").writerows(map(_csv_cell, row) for row in rows)
    return buffer.getvalue()


def _cell(value: Any) -> Any:
    return text(value) if isinstance(value, sympy.Basic) else value


def _short(value: Any) -> str:
    return f"{value:.10g}" if isinstance(value, float) else str(_cell(value))


def _csv_cell(value: Any) -> Any:
    """Text that a spreadsheet would run as a formula gets a leading apostrophe."""
    cell = _cell(value)
    risky = isinstance(cell, str) and cell.lstrip().startswith(("=", "+", "-", "@"))
    return f"'{cell}" if risky else cell
