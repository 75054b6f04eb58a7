"""The solver's account of its work, through `logging`."""

from __future__ import annotations

import logging
from collections.abc import Callable, Iterable

import sympy
from sympy import Dummy, Expr, Symbol

logger = logging.getLogger("sympy_liouville")


def stage(message: str, *arguments: object) -> None:
    """What is being tried."""
    logger.info(message, *arguments)


def are_heard() -> bool:
    return logger.isEnabledFor(logging.INFO)


def result(label: str, values: Callable[[], Iterable[Expr]]) -> None:
    """What was found. The values are computed only if somebody listens."""
    if are_heard() and (found := list(values())):
        named = (v.xreplace({d: Symbol(d.name) for d in v.atoms(Dummy)}) for v in found)
        logger.info("%s: %s", label, ", ".join(map(sympy.sstr, named)), extra={"result": True})
