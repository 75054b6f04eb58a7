import sys

import pytest

from sympy_liouville.grammar import _parser
from sympy_liouville.grammar._errors import Fault
from sympy_liouville.grammar._statements import Comment, read_statements


def kinds(text):
    return [
        "comment"
        if isinstance(part, Comment)
        else "error"
        if isinstance(part.tree, Fault)
        else part.tree.kind
        for part in read_statements(text)
    ]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ('a := "x;y": b:; c', "assignment name name"),
        ("f := proc(x::real, n := 1) local a, b; option remember; a; end proc;", "assignment"),
        ("for i from 1 by 2 to 9 while c do a; b od; do a until b;", "loop loop"),
        ("if a then b; elif c then d else e end if: plots:-f(a);", "conditional call"),
        (
            "try a catch: b finally c end try; m := module() export f; end module;",
            "opaque assignment",
        ),
        ("a; # b;\n(* c; *) d;\n?help\ne;", "name comment comment name comment name"),
        ("a := (1 + ; b; c d; e;", "error name error name"),
        ("for i to 3 do a; b;", "error name"),
        ('a := "open;\nb;', "error name"),
        ("a; (* open", "name error"),
    ],
)
def test_statements_are_split_and_errors_stay_in_their_own(text, expected):
    assert kinds(text) == expected.split()


def test_the_parse_table_is_kept_and_survives_damage(tmp_path, monkeypatch):
    table = tmp_path / "_parser.lark-table"
    expected = repr(_parser.parse_tree("if a then f(x)^2.5 fi", "statements"))
    monkeypatch.setattr(_parser, "cache_from_source", lambda _: tmp_path / "_parser.pyc")
    monkeypatch.setattr(_parser, "_lark", _parser._lark.__wrapped__)
    monkeypatch.setattr(sys, "dont_write_bytecode", False)
    table.write_bytes(b"damaged")
    assert repr(_parser.parse_tree("if a then f(x)^2.5 fi", "statements")) == expected
    written = table.stat()
    assert written.st_size > 1000
    assert repr(_parser.parse_tree("if a then f(x)^2.5 fi", "statements")) == expected
    assert table.stat().st_mtime_ns == written.st_mtime_ns


def test_without_bytecode_the_parse_table_goes_to_the_users_cache(tmp_path, monkeypatch):
    monkeypatch.setattr(_parser, "cache_from_source", lambda _: tmp_path / "_parser.pyc")
    monkeypatch.setattr(sys, "dont_write_bytecode", True)
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path))
    assert _parser._table_file() == str(tmp_path / "sympy-liouville" / "maple.lark-table")
    monkeypatch.setenv("XDG_CACHE_HOME", __file__)
    assert _parser._table_file() is False
