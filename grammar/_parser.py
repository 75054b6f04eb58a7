"""Text to syntax tree."""

from __future__ import annotations

import os
import sys
from collections.abc import Iterator
from contextlib import suppress
from functools import cache
from importlib.util import cache_from_source
from pathlib import Path
from typing import Any

from lark import Lark, Token
from lark.exceptions import UnexpectedToken
from lark.lexer import Lexer

from ._errors import Fault
from ._tokens import Scanner, explain
from ._tree import Builder, Node

MAX_LENGTH = 200_000


class _ScanningLexer(Lexer):
    def __init__(self, configuration: Any) -> None:
        self._scanner = Scanner(configuration.terminals, configuration.ignore)

    def lex(self, source: Any) -> Iterator[Token]:  # type: ignore[override]
        text, seen = source
        for token in self._scanner.tokens(text):
            seen.append(token)
            yield token


def _table_file() -> str | bool:
    """Where Lark keeps its parse table, which it rebuilds if it is stale or damaged.

    The table is a pickle, so it never goes into a shared /tmp: it lies beside this module's
    bytecode, or where none is written, in the user's own cache.
    """
    file = Path(cache_from_source(__file__)).with_suffix(".lark-table")
    if file.exists() or (not sys.dont_write_bytecode and os.access(file.parent, os.W_OK)):
        return str(file)
    with suppress(OSError, RuntimeError):
        home = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache")
        (folder := home / "sympy-liouville").mkdir(mode=0o700, parents=True, exist_ok=True)
        if not hasattr(os, "getuid") or folder.stat().st_uid == os.getuid():
            return str(folder / "maple.lark-table")
    return False


@cache
def _lark() -> Lark:
    return Lark(
        Path(__file__).with_name("maple.lark").read_text(encoding="utf-8"),
        parser="lalr",
        lexer=_ScanningLexer,
        start=["expression", "statements"],
        transformer=Builder(),
        cache=_table_file(),
    )


def parse_tree(text: str, start: str = "expression") -> Node:
    """The tree of an `expression`, or the block of some `statements`. Raises `Fault`."""
    if len(text) > MAX_LENGTH:
        raise Fault(f"longer than {MAX_LENGTH:,} characters", 0, 1)
    seen: list[Token] = []
    try:
        return _lark().parse((text, seen), start=start)  # type: ignore[return-value]
    except UnexpectedToken as error:
        raise explain(error.token, seen if error.token.type == "$END" else seen[:-1]) from None
