"""show_config describes the build and the LAPACK that is loaded."""

import ast
import ctypes
import importlib.metadata
import os
import sys

import pytest
from commands import run

import rsvdlapack


def test_printed_and_returned_forms_agree(capsys):
    assert rsvdlapack.show_config() is None
    printed = dict(line.split(maxsplit=1) for line in capsys.readouterr().out.splitlines())
    assert printed == {key: str(value) for key, value in rsvdlapack.show_config("dicts").items()}
    assert printed["version"] == importlib.metadata.version("rsvdlapack")


def test_the_named_file_is_a_lapack_of_that_version_and_width():
    config = rsvdlapack.show_config("dicts")
    integer = {32: ctypes.c_int32, 64: ctypes.c_int64}[config["integer_bits"]]
    # ILAVER must fill each first entry completely, and leave each second one alone.
    numbers = [(integer * 2)(-1, -1) for _ in range(3)]
    ctypes.CDLL(config["lapack_file"]).ilaver_(*numbers)
    assert config["lapack_version"].split()[0] == ".".join(str(first) for first, _ in numbers)
    assert [second for _, second in numbers] == [-1, -1, -1]


def test_bad_mode():
    with pytest.raises(ValueError, match="'stdout' or 'dicts'"):
        rsvdlapack.show_config("yaml")


@pytest.mark.skipif(sys.platform != "linux", reason="needs LD_PRELOAD")
@pytest.mark.parametrize(("library", "routine"), [("lapack", "dgeqp3_"), ("blas", "dgemm_")])
def test_a_preloaded_library_is_named(library, routine, tmp_path):
    source, preloaded = tmp_path / "preloaded.c", tmp_path / "preloaded.so"
    source.write_text(
        f"void {routine}(void) {{}}\n"
        "void ilaver_(int *major, int *minor, int *patch) { *major = 7; *minor = 8; *patch = 9; }\n"
    )
    run(os.environ.get("CC", "cc"), "-shared", "-fPIC", source, "-o", preloaded)
    code = "import rsvdlapack; print(rsvdlapack.show_config('dicts'))"
    output = run(sys.executable, "-c", code, LD_PRELOAD=preloaded)
    expected = rsvdlapack.show_config("dicts") | {f"{library}_file": str(preloaded.resolve())}
    if library == "lapack":
        expected["lapack_version"] = "7.8.9"
    assert ast.literal_eval(output) == expected
