"""The commands, and the Typer application that holds them."""

from __future__ import annotations

from collections.abc import Callable
from functools import cache
from importlib.metadata import version
from typing import Annotated, Any

import typer
from typer.core import TyperCommand, TyperGroup

from symwalk.cli.commands import chain, info, times, verify
from symwalk.cli.options import with_groups

_PANELS: dict[str, dict[str, Callable[..., Any]]] = {
    "Times and counts": {
        "hit": times.hit,
        "commute": times.commute,
        "return": times.return_,
        "cover": times.cover,
        "edge-cover": times.edge_cover,
        "meet": times.meet,
        "pattern": times.pattern,
        "visits": times.visits,
        "total": times.total,
    },
    "Where the walk is": {
        "transition": times.transition,
        "range": times.range_,
        "probability": chain.probability,
        "last": chain.last,
        "law": chain.law,
        "sample-path": chain.sample_path,
    },
    "The whole chain": {
        "info": info.info,
        "classes": chain.classes,
        "stationary": chain.stationary,
        "mixing": chain.mixing,
        "mean-hitting": chain.mean_hitting,
        "fundamental": chain.fundamental,
        "kemeny": chain.kemeny,
        "resistance": chain.resistance,
    },
    "Your own formula": {"verify": verify.verify},
}
NAMES = tuple(name for commands in _PANELS.values() for name in commands)


class _BareFlags:
    """Typer shows ``<bool>`` after a flag, as if it took a value."""

    def get_params(self, ctx: Any) -> list[Any]:
        parameters = super().get_params(ctx)  # type: ignore[misc]
        for parameter in parameters:
            if getattr(parameter, "is_flag", False):
                parameter.metavar = ""
        return parameters


class _Group(_BareFlags, TyperGroup):
    pass


class _Command(_BareFlags, TyperCommand):
    pass


@cache
def application(only: str | None) -> Callable[..., Any]:
    """With every command or, as each takes time to build, with `only` one."""
    app = typer.Typer(
        cls=_Group, add_completion=False, context_settings={"help_option_names": ["-h", "--help"]}
    )
    app.callback(invoke_without_command=True)(_about)
    for panel, commands in _PANELS.items():
        for name in (name for name in commands if only in (None, name)):
            settings = {"ignore_unknown_options": name == "verify"}  # A formula may begin with -.
            register = app.command(
                name, cls=_Command, context_settings=settings, rich_help_panel=panel
            )
            register(with_groups(commands[name]))
    return typer.main.get_command(app)


def _about(
    show: Annotated[bool, typer.Option("--version", help="Print the version.")] = False,
) -> None:
    """Exact, proved formulas for random walks. Try: symwalk cover petersen --from 0"""
    if show:
        print(f"symwalk {version('symwalk')}")
        raise typer.Exit
