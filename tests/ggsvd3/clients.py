"""Real callers of xGGSVD3, on an installed copy of the replacement.

They need Debian packages, so pytest does not collect this file by itself: run `make clients`.
"""

import re
import shlex
import sys
from pathlib import Path

import pytest
from commands import QUICK_BUILD, ROOT, run

ROW_MAJOR = Path(__file__).with_name("row_major.c")


@pytest.fixture(scope="module")
def library(tmp_path_factory):
    build, prefix = map(tmp_path_factory.mktemp, ("build", "prefix"))
    run("meson", "setup", build, ROOT, QUICK_BUILD, f"--prefix={prefix}", "--libdir=lib")
    run("meson", "install", "-C", build)
    return prefix / "lib/librsvdlapack_ggsvd3.so"


@pytest.fixture
def traced(tmp_path):
    """Like `run`, but also return the symbols that the loader bound to the replacement."""

    def run_traced(*command, **variables):
        log = tmp_path / "bindings"
        output = run(*command, cwd=tmp_path, LD_DEBUG="bindings", LD_DEBUG_OUTPUT=log, **variables)
        text = "".join(path.read_text() for path in tmp_path.glob("bindings.*"))
        pattern = r" to \S*/librsvdlapack_ggsvd3\.so\S* .*symbol `(\w+)'"
        return output, set(re.findall(pattern, text))

    return run_traced


def packaged(package, name):
    return next(path for path in run("dpkg", "-L", package).split() if Path(path).name == name)


@pytest.mark.parametrize("letter", "sdcz")
def test_lapacks_own_tests(library, traced, letter):
    tester, cases = (packaged("liblapack-test", name) for name in (f"xeigtst{letter}", "gsv.in"))
    # The complex testers keep large arrays on the stack.
    command = f"ulimit -s unlimited; exec {tester} < {cases}"
    output, symbols = traced("sh", "-c", command, LD_PRELOAD=library)
    assert f"{letter}ggsvd3_" in symbols
    assert "GSV routines passed the tests of the error exits" in output
    assert re.search(r"All tests for GSV routines passed the threshold \( *[1-9]\d* tests", output)
    assert "End of tests" in output
    assert "fail" not in output


def test_octaves_own_tests(library, traced):
    tests = packaged("octave-common", "gsvd.cc-tst")
    script = f'[passed, total] = test("{tests}", "quiet", stdout); printf("passed %d", passed)'
    command = "octave-cli", "--norc", "--no-history", "--eval", f'randn("seed", 0); {script}'
    before = run(*command)
    after, symbols = traced(*command, LD_PRELOAD=library)
    assert symbols == {f"{x}ggsvd3_" for x in "sdcz"}
    failed_before, failed = (set(re.findall(r"(?s)\*{5}(.*?)!{5}", x)) for x in (before, after))
    assert failed <= failed_before
    assert int(after.split()[-1]) >= int(before.split()[-1]) > 0


@pytest.mark.parametrize("shape", ["50, 40, 30", "20, 30, 40"])
def test_octave_on_pairs_larger_than_those_of_its_tests(library, traced, shape):
    script = f"""
        [m, p, n] = deal({shape}); randn("seed", 0); a = randn(m, n); b = randn(p, n);
        [u, v, x, c, s] = gsvd(a, b);
        assert([u * c; v * s] * x', [a; b], 20 * n * eps);
    """
    _, symbols = traced(
        "octave-cli", "--norc", "--no-history", "--eval", script, LD_PRELOAD=library
    )
    assert "dggsvd3_" in symbols


GSVD4PY = """
import gsvd4py
import numpy as np

rng = np.random.default_rng(0)
for dtype in "fdFD":
    for m, p, n in (5, 4, 3), (50, 40, 30), (20, 30, 40):
        pair = rng.standard_normal((m + p, n, 2)) @ [1, 1j]
        pair = (pair if dtype in "FD" else pair.real).astype(dtype)
        u, v, c, s, x = gsvd4py.gsvd(pair[:m], pair[m:])
        residual = np.vstack([u @ c, v @ s]) @ x.conj().T - pair
        assert np.abs(residual).max() < 20 * n * np.finfo(dtype).eps
"""


def test_gsvd4py(library, traced):
    _, symbols = traced(sys.executable, "-c", GSVD4PY, GSVD4PY_LAPACK=library)
    assert symbols == {f"{x}ggsvd3_" for x in "sdcz"}


@pytest.mark.parametrize("way", ["preload", "pkg-config", "CMake"])
def test_row_major_program_through_lapacke(library, traced, tmp_path, way):
    """The program names no symbol of ours, so --as-needed would drop a plain -l."""
    variables = {}
    compile_with = ["cc", ROW_MAJOR, "-o", "program", "-Wl,--as-needed"]
    if way == "preload":
        run(*compile_with, "-llapacke", cwd=tmp_path)
        variables["LD_PRELOAD"] = library
    elif way == "pkg-config":
        folder = library.parent / "pkgconfig"
        flags = run("pkg-config", "--libs", "rsvdlapack-ggsvd3", "lapacke", PKG_CONFIG_PATH=folder)
        run(*compile_with, *shlex.split(flags), cwd=tmp_path)
        variables["LD_LIBRARY_PATH"] = library.parent
    else:
        (tmp_path / "CMakeLists.txt").write_text(
            "cmake_minimum_required(VERSION 3.18)\n"
            "project(client C)\n"
            "find_package(rsvdlapack CONFIG REQUIRED)\n"
            f'add_executable(program "{ROW_MAJOR}")\n'
            "target_link_libraries(program rsvdlapack::ggsvd3 lapacke)\n"
        )
        search = f"-DCMAKE_PREFIX_PATH={library.parents[1]}"
        run("cmake", "-G", "Ninja", ".", search, cwd=tmp_path, LDFLAGS="-Wl,--as-needed")
        run("cmake", "--build", tmp_path)
    output, symbols = traced(tmp_path / "program", **variables)
    assert output.split() == ["passed"]
    assert "dggsvd3_" in symbols
