"""An answer, written as text, LaTeX, JSON or CSV."""

from __future__ import annotations

import csv
import io
import json
import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any

import sympy

from symwalk.cli.options import FormulaOptions, Output
from symwalk.derivations.blocks import Block, Heading, Math, Table, say
from symwalk.derivations.derivation import Derivation
from symwalk.derivations.markup import as_latex
from symwalk.derivations.passages import proviso
from symwalk.errors import ArgumentError
from symwalk.files import write_whole
from symwalk.formula import Formula, shown_lines, statement, variable_name
from symwalk.notation.equations import Equation
from symwalk.notation.escaping import for_latex
from symwalk.notation.latex import latex
from symwalk.notation.text import LEFT_SIDES, conditions_text, decimal, text
from symwalk.progress import clear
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
_LONG = 60  # A fraction with more characters stands after its decimal.
_KEPT = 6  # digits, at each end of a shortened number


@dataclass
class Report:
    """What a command found. `table` maps each heading to its column."""

    title: str
    method: str = "exact"
    floats: dict[str, float] = field(default_factory=dict)
    form: Formula | None = None
    shown: FormulaOptions = field(default_factory=FormulaOptions)
    derivation: Derivation | None = None
    values: dict[str, sympy.Expr | float] = field(default_factory=dict)
    conditions: Sequence[sympy.Basic] = ()
    verdict: Verdict | None = None
    table: dict[str, Sequence[Any]] = field(default_factory=dict)
    printed: set[str] = field(default_factory=set)

    @property
    def heading(self) -> str:
        return self.title[0].upper() + self.title[1:]

    def remarks(self) -> list[str]:
        """The label of a result that is not exact, and its error."""
        label = [] if self.method == "exact" else [f"method: {self.method}"]
        return label + [f"{name} = {value:.10g}" for name, value in self.floats.items()]

    def rows(self) -> Iterator[tuple[Any, ...]]:
        return zip(*self.table.values(), strict=True)


def emit_so_far(report: Report, out: Output) -> None:
    """Print the parts that are new, if the answer is live."""
    if out.is_live:
        clear()
        for part, lines in _as_text(report, out.full):
            if part not in report.printed:
                report.printed.add(part)
                print(*lines, sep="\n", flush=True)


def emit(report: Report, out: Output) -> None:
    """Write the report, or the rest of it, where it was asked for."""
    if out.is_live and not report.derivation:
        return emit_so_far(report, out)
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
        content = "\n".join(line for _, lines in _as_text(report, whole=True) for line in lines)
    else:
        content = _as_json(report) if out.format == "json" else _as_csv(report)
    return deliver(content.rstrip("\n"), out)


def deliver(content: str, out: Output) -> None:
    """Write text to the output file, or to stdout."""
    clear()
    if out.output:
        write_whole(out.output, f"{content}\n".encode(errors="backslashreplace"))
    else:
        print(content)


def _as_text(report: Report, whole: bool) -> Iterator[tuple[str, Iterable[str]]]:
    """The name and the lines of each part. Long parts are written only when they are read."""
    yield "heading", [report.heading]
    yield from ((remark, [remark]) for remark in report.remarks())
    if report.form:
        yield "formula", _formula_lines(report.form, whole)
    for name, value in report.values.items():
        yield name, [f"{_NAMES.get(name, name)} = {_value_text(value, whole)}"]
    if report.conditions:
        yield "conditions", [f"provided that {conditions_text(report.conditions)}"]
    if report.verdict is not None:
        yield "verdict", [f"verdict: {report.verdict}"]
    if report.table:
        yield "table", _table_lines(report, whole)


def _formula_lines(form: Formula, whole: bool) -> Iterator[str]:
    first, *rest = [form.text()] if whole else shown_lines(form)
    hint = " (--full prints it)" if form.summary() and not whole else ""
    yield f"{LEFT_SIDES[form.kind]} = {first}{hint}"
    yield from rest


def _value_text(value: sympy.Expr | float, whole: bool) -> str:
    if _is_long(value):
        return _long_text(value, whole) + ("" if whole else " (--full prints it)")
    if isinstance(value, sympy.Rational) and value.q > 1:
        return f"{text(value)} = {decimal(value, 10)}"
    return _short(value)


def _table_lines(report: Report, whole: bool) -> Iterator[str]:
    cells = ([_long_text(x, whole) if _is_long(x) else _short(x) for x in r] for r in report.rows())
    lines = [list(report.table), *cells]
    widest = 40 if whole else 80  # A longer cell does not widen its column.
    widths = [min(max(map(len, column)), widest) for column in zip(*lines, strict=True)]
    yield from ("  ".join(map(str.ljust, line, widths)).rstrip() for line in lines)
    if not whole and any(_is_long(x) for row in report.rows() for x in row):
        yield "(--full prints the fractions whole)"


def _is_long(value: Any) -> bool:
    return isinstance(value, sympy.Rational) and value.q > 1 and len(text(value)) > _LONG


def _long_text(fraction: sympy.Rational, whole: bool) -> str:
    """The decimal, then the fraction, perhaps with a count in place of its middle digits."""
    parts = (
        digits
        if whole or len(digits) < 4 * _KEPT
        else f"{digits[:_KEPT]}<{len(digits) - 2 * _KEPT} digits>{digits[-_KEPT:]}"
        for digits in text(fraction).split("/")
    )
    return f"{decimal(fraction, 10)} = {'/'.join(parts)}"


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
    blocks += (
        Equation(_LATEX_NAMES[name], _typeset(value)) for name, value in report.values.items()
    )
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


def _typeset(value: sympy.Expr | float) -> sympy.Expr:
    return sympy.Float(value, 10) if isinstance(value, float) else value


def _as_json(report: Report) -> str:
    form, verdict = report.form, report.verdict
    data: dict[str, Any] = {
        "question": report.title,
        "method": report.method,
        **{name: _cell(value) for name, value in report.floats.items()},
        "kind": form.kind if form else None,
        "formula": form.text() if form else None,
        "latex": form.latex(lhs=report.shown.lhs, variable=report.shown.variable) if form else None,
        "mean": None,
        "variance": None,
        **{name: _cell(value) for name, value in report.values.items()},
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
        table |= {name: [value] * len(next(iter(table.values()))) for name, value in labels.items()}
    buffer = io.StringIO()
    rows = [table, *zip(*table.values(), strict=True)]
    csv.writer(buffer, lineterminator="\n").writerows(map(_csv_cell, row) for row in rows)
    return buffer.getvalue()


def _cell(value: Any) -> Any:
    if isinstance(value, float) and not math.isfinite(value):
        return "oo"
    return text(value) if isinstance(value, sympy.Basic) else value


def _short(value: Any) -> str:
    cell = _cell(value)
    return f"{cell:.10g}" if isinstance(cell, float) else str(cell)


def _csv_cell(value: Any) -> Any:
    """Text that a spreadsheet would run as a formula gets a leading apostrophe."""
    cell = _cell(value)
    risky = isinstance(cell, str) and cell.lstrip().startswith(("=", "+", "-", "@"))
    return f"'{cell}" if risky else cell
