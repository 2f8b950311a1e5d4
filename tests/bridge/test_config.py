"""show_config describes the build and the LAPACK that is loaded."""

import ctypes
import importlib.metadata

import pytest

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
