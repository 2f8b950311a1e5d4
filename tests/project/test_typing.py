"""What help() and a type checker make of the public functions."""

import inspect
import re
import sys

import pytest
from commands import ROOT, run

import rsvdlapack
from rsvdlapack import gallery

pytestmark = pytest.mark.source

FUNCTIONS = [
    value
    for module in (rsvdlapack, gallery)
    for name in module.__all__
    if inspect.isfunction(value := getattr(module, name))
]
ACCEPTED = [
    "r = rsvd_schur(a, b, c); r.p @ r.aa @ r.q.T",
    "aa, bb, cc, p, q, u, v = rsvd_schur(a, b, c); p @ bb @ u.T",
    "x, y, u, v, sa, sb, sc = rsvd(a, b, c); x @ sa @ y.T",
    "u, v, x, cosines, sines = gsvd(a, b); u @ cosines @ x.T",
    "u, s, vh = psvd(a, b); u * s @ vh",
    "x, correction = restricted_tls(a, b)",
    "x, y, z = gauss_markov(a, b, c)",
    "rsvdvals([[1.0]], [[2]], [[3j]], preprocess='svd').max()",
    "lapack.dggrsvd(a, b, c).sigma",
]
REJECTED = [
    "u, s = gsvd(a, b)",
    "x, y, u, v = rsvd(a, b, c)",
    "aa, bb, cc = rsvd_schur(a, b, c)",
    "u, s = psvd(a, b)",
    "x, y, z = restricted_tls(a, b)",
    "x, y = gauss_markov(a, b, c)",
    "rsvd(a, b, c).sigmas",
    "rsvdvals(a, b)",
    "rsvdvals(a, b, c, preprocess='lu')",
]


def test_help_opens_with_a_short_signature():
    """An alias such as ArrayLike takes hundreds of characters where help() spells it out."""
    longest = {
        function.__name__: max(len(str(p)) for p in signature.parameters.values())
        for function in FUNCTIONS
        if (signature := inspect.signature(function)).parameters
    }
    assert {name: length for name, length in longest.items() if length > 80} == {}


def test_what_mypy_accepts_and_rejects(tmp_path):
    pytest.importorskip("mypy")
    statements = ACCEPTED + REJECTED
    cases = [f"def case{i}() -> None: {statement}" for i, statement in enumerate(statements)]
    head = ["import numpy as np", "from rsvdlapack import *", "a = b = c = np.eye(2)"]
    (tmp_path / "user.py").write_text("\n".join(head + cases))
    # In the checkout, mypy finds the package, its settings, and the cache of `make lint`.
    report = run(sys.executable, "-m", "mypy", tmp_path / "user.py", cwd=ROOT, fails=True)
    lines = sorted({int(line) for line in re.findall(r"user\.py:(\d+): error", report)})
    assert [statements[line - len(head) - 1] for line in lines] == REJECTED, report
