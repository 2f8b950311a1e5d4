"""The two promises: programs written against commit 9596ed5 keep working, and its pickles open.

test_install_library.py checks the exported symbols against the same record.
"""

import dataclasses
import json
import pickle
import re
import sys
from operator import attrgetter

import numpy as np
import pytest
from commands import ROOT, run
from numpy.testing import assert_allclose, assert_array_equal
from released import record

import rsvdlapack

INTERFACE = json.loads((record.HERE / "interface.json").read_text())
PICKLES = pickle.loads((record.HERE / "objects.pickle").read_bytes())


@pytest.fixture(scope="module")
def bindings(tmp_path_factory):
    """The text of today's Fortran module and C header."""
    files = [tmp_path_factory.mktemp("bindings") / name for name in ("module", "header", "map")]
    run(sys.executable, ROOT / "tools/bindings.py", *files)
    return files[0].read_text(), files[1].read_text()


def test_c_prototypes_and_constants(bindings):
    assert set(INTERFACE["c"]) - set(record.c_declarations(bindings[1])) == set()


def test_fortran_arguments(bindings):
    today = record.fortran_headings(bindings[0])
    for name, arguments in INTERFACE["fortran"].items():
        # A short call may gain optional arguments at its end.
        assert (today[name] + ",").startswith(arguments + ","), name


def test_build_options():
    today = re.findall(r"option\(\s*'(\w+)'", (ROOT / "meson.options").read_text())
    assert set(INTERFACE["options"]) <= set(today)


def breaks(released, today):
    """Return the parameters on which a call that suits `released` may fail with `today`."""
    by_name = {word.lstrip("*").partition("=")[0]: word for word in today}
    broken = []
    for position, word in enumerate(released):
        name, _, default = word.lstrip("*").partition("=")
        now = by_name.pop(name, None)
        moved = word[0] != "*" and (today[position : position + 1] != [now] or now[0] == "*")
        if now is None or moved or default not in ("", now.partition("=")[2]):
            broken.append(name)
    return broken + [name for name, word in by_name.items() if "=" not in word]


@pytest.mark.parametrize(
    ("today", "broken"),
    [
        ("a=None b=1 c=2 *d=3", []),
        ("b=1 a *c=2", ["a", "b"]),
        ("a *b=1 *c=2", ["b"]),
        ("a b=0", ["b", "c"]),
        ("a b=1 *c=2 *d", ["d"]),
    ],
)
def test_a_break_is_noticed(today, broken):
    assert breaks(["a", "b=1", "*c=2"], today.split()) == broken


def test_python_signatures():
    found = {
        name: breaks(released.split(), record.parameters(attrgetter(name)(rsvdlapack)))
        for name, released in INTERFACE["python"].items()
    }
    assert {name: broken for name, broken in found.items() if broken} == {}
    assert {name for name in found if "." not in name} <= set(rsvdlapack.__all__)


@pytest.mark.parametrize(("name", "call"), (record.RESULTS | record.RAW_RESULTS).items())
def test_results_unpack_into_the_same_items(name, call):
    result = call()
    assert record.shapes(result) == INTERFACE["shapes"][name]
    assert len(result) == INTERFACE["shapes"][name].count("(")


@pytest.mark.parametrize(("name", "call"), record.RESULTS.items())
def test_results_keep_their_attributes_and_values(name, call):
    result, (_, state) = call(), pickle.loads(PICKLES[name])
    assert [key for key in state if not hasattr(result, key)] == []
    key = next(key for key in ("sigma", "s", "x") if key in state)
    tolerance = 1000 * np.finfo(state[key].dtype).eps  # the problems have conditions below 100
    assert_allclose(getattr(result, key), state[key], rtol=tolerance, strict=True)


@pytest.mark.parametrize(("name", "call"), record.TRIPLETS.items())
def test_seeds_give_the_same_triplets(name, call):
    triplet, (_, state) = call(), pickle.loads(PICKLES[name])
    assert triplet.ranks == state["ranks"]
    # A graded triplet passes through NumPy's LAPACK, whose rounding varies.
    tolerance = 1000 * np.finfo(triplet.a.dtype).eps * name.startswith("graded")
    assert_allclose(triplet.sigma, state["sigma"], rtol=tolerance)
    for key in "abc":
        error = tolerance * abs(state[key]).max()
        assert_allclose(getattr(triplet, key), state[key], rtol=0, atol=error, strict=True)


def assert_whole(value):
    """Check that all that today's class offers works on `value`."""
    for name in (field.name for field in dataclasses.fields(value)):
        getattr(value, name)
    for name in dir(value):
        member = None if name.startswith("_") else getattr(value, name)
        if callable(member) and all("=" in word for word in record.parameters(member)):
            member()
    assert repr(pickle.loads(pickle.dumps(value))) == repr(value)


@pytest.mark.parametrize("name", record.RESULTS | record.TRIPLETS)
def test_pickled_results_open_whole(name):
    value, state = pickle.loads(PICKLES[name])
    assert type(value) is type((record.RESULTS | record.TRIPLETS)[name]())
    for key, stored in state.items():
        if isinstance(stored, tuple):
            assert getattr(value, key) == stored
        else:
            assert_array_equal(getattr(value, key), stored, strict=True)
    if name in record.RESULTS:
        assert record.shapes(value) == INTERFACE["shapes"][name]
    assert_whole(value)


def test_a_pickled_error_keeps_its_partial_result():
    error = pickle.loads(PICKLES["error"])
    assert type(error) is rsvdlapack.ConvergenceError
    assert (error.partial.cycles, error.partial.blocks.p) == (1, (0, 12, 0, 0, 0))
    assert_whole(error.partial)
