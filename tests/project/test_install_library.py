"""The installed library serves the manual's examples, through pkg-config and CMake."""

import json
import os
import re
import shlex
import sys

import pytest
from commands import QUICK_BUILD, ROOT, run

pytest.importorskip("mesonbuild")
pytestmark = [
    pytest.mark.install,
    pytest.mark.skipif(sys.platform != "linux", reason="inspects ELF files"),
]

FC = os.environ.get("FC", "gfortran")
CC = os.environ.get("CC", "cc")
EXAMPLES = ROOT / "examples"


@pytest.fixture(scope="module")
def prefix(tmp_path_factory):
    """Build with NumPy out of reach, and install."""
    build, prefix, no_numpy = map(tmp_path_factory.mktemp, ("build", "prefix", "no_numpy"))
    (no_numpy / "numpy.py").write_text("raise ImportError('the library must not need NumPy')")
    options = [QUICK_BUILD, f"--prefix={prefix}", "--libdir=lib"]
    run("meson", "setup", build, ROOT, *options, PYTHONPATH=no_numpy)
    run("meson", "install", "-C", build, PYTHONPATH=no_numpy)
    return prefix


def pkg_config(prefix, *options):
    found = run("pkg-config", *options, "rsvdlapack", PKG_CONFIG_PATH=prefix / "lib/pkgconfig")
    return shlex.split(found)


def assert_passes(program, prefix=None):
    search = [str(prefix / "lib")] if prefix else []
    search += filter(None, [os.environ.get("LD_LIBRARY_PATH")])
    assert run(program, LD_LIBRARY_PATH=":".join(search)).split()[-1] == "passed"


def test_soname(prefix):
    assert "[librsvdlapack.so.0]" in run("readelf", "--dynamic", prefix / "lib/librsvdlapack.so")


def test_only_public_routines_are_exported(prefix):
    table = run("nm", "--dynamic", "--defined-only", prefix / "lib/librsvdlapack.so")
    symbols = {line.split()[-1] for line in table.splitlines()}
    of_the_module = {name for name in symbols if re.match("(__|_QM)?rsvdlapack", name)}
    routines = [source.stem for source in (ROOT / "fortran").glob("*.F90")]
    assert symbols - of_the_module == {f"{x}{name}_" for x in "sdcz" for name in routines}


def test_the_released_symbols_are_exported(prefix):
    released = json.loads((ROOT / "tests/project/released/interface.json").read_text())
    expected = released["symbols"] + released["gfortran symbols"] * ("gfortran" in FC)
    table = run("nm", "--dynamic", "--defined-only", prefix / "lib/librsvdlapack.so")
    assert set(expected) - set(table.split()) == set()


def test_the_routines_keep_no_state_and_never_print_or_stop(prefix):
    table = run("nm", "--print-file-name", "--portability", prefix / "lib/librsvdlapack.a")
    # The module is left out, since a short call without INFO does stop.
    symbols = [line.split()[1:3] for line in table.splitlines() if ".F90.o]" in line]
    assert ["dggrsvd_", "T"] in symbols
    # The compiler puts its own constants, such as type descriptors, among the writable data.
    constant = re.compile(r"(A|jumptable)\.\d|.*(__vtab_|__def_init_)|_Q")
    assert [name for name, kind in symbols if kind in "bBdDC" and not constant.match(name)] == []
    forbidden = re.compile("xerbla|_st_write|stop_(string|numeric)|StopStatement|ExternalListOut")
    assert [name for name, _ in symbols if forbidden.search(name)] == []


@pytest.mark.parametrize(
    ("compiler", "source"), [(FC, "modern.f90"), (FC, "legacy.f"), (CC, "example.c")]
)
def test_examples_through_pkg_config(prefix, tmp_path, compiler, source):
    flags = pkg_config(prefix, "--cflags", "--libs")
    run(compiler, EXAMPLES / source, *flags, "-lm", "-o", "program", cwd=tmp_path)
    assert_passes(tmp_path / "program", prefix)


def test_static_library_through_pkg_config(prefix, tmp_path):
    flags = pkg_config(prefix, "--cflags", "--libs", "--static")
    flags[flags.index("-lrsvdlapack")] = "-l:librsvdlapack.a"
    run(CC, EXAMPLES / "example.c", *flags, "-o", "program", cwd=tmp_path)
    assert_passes(tmp_path / "program")


def test_a_fully_static_program_through_pkg_config(prefix, tmp_path):
    flags = pkg_config(prefix, "--cflags", "--libs", "--static")
    run(CC, "-static", EXAMPLES / "example.c", *flags, "-o", "program", cwd=tmp_path)
    assert "no dynamic section" in run("readelf", "--dynamic", tmp_path / "program")
    assert_passes(tmp_path / "program")


def test_installed_module_source_serves_on_its_own(prefix, tmp_path):
    sources = [prefix / "include/rsvdlapack/rsvdlapack.f90", EXAMPLES / "modern.f90"]
    run(FC, *sources, *pkg_config(prefix, "--libs"), "-o", "program", cwd=tmp_path)
    assert_passes(tmp_path / "program", prefix)


def test_a_short_call_on_a_section_reports_that_memory_is_short(prefix, tmp_path):
    (tmp_path / "section.f90").write_text(
        """program section
            use rsvdlapack
            integer, parameter :: n = 12000
            double precision, allocatable :: a(:, :), b(:, :), c(:, :), sigma(:)
            integer :: info
            allocate (a(2*n, n), b(n, 0), c(0, n), sigma(n))
            call rsvd_schur(a(::2, :), b, c, sigma, info=info)
            print *, info == rsvd_no_memory
        end program"""
    )
    run(FC, "section.f90", *pkg_config(prefix, "--cflags", "--libs"), "-o", "program", cwd=tmp_path)
    # The array, never touched, takes 2.3 GB of address space. A copy of the section does not fit.
    limited = "sh", "-c", "ulimit -v 3000000 && ./program"
    output = run(*limited, cwd=tmp_path, LD_LIBRARY_PATH=prefix / "lib", OPENBLAS_NUM_THREADS="1")
    assert output.split() == ["T"]


def cmake_build(source, build, prefix):
    run("cmake", "-G", "Ninja", "-S", source, "-B", build, f"-DCMAKE_PREFIX_PATH={prefix}")
    run("cmake", "--build", build)


def test_examples_through_cmake(prefix, tmp_path):
    cmake_build(EXAMPLES, tmp_path, prefix)
    for name in ("modern", "legacy", "example"):
        assert_passes(tmp_path / name)


def test_static_library_through_cmake(prefix, tmp_path):
    (tmp_path / "CMakeLists.txt").write_text(
        "cmake_minimum_required(VERSION 3.18)\n"
        "project(static C)\n"
        "find_package(rsvdlapack 0.1 CONFIG REQUIRED)\n"
        f'add_executable(example "{EXAMPLES}/example.c")\n'
        "target_link_libraries(example rsvdlapack::static)\n"
    )
    cmake_build(tmp_path, tmp_path / "build", prefix)
    assert "librsvdlapack" not in run("readelf", "--dynamic", tmp_path / "build/example")
    assert_passes(tmp_path / "build/example")


def test_wrong_integer_width_stops_the_configuration(prefix, tmp_path):
    """The LAPACK of the 32-bit install, given as plain link flags to a 64-bit build."""
    flags = pkg_config(prefix, "--libs", "--static")
    lapack = " ".join(flag for flag in flags if flag != "-lrsvdlapack")
    output = run("meson", "setup", tmp_path, ROOT, f"-Dlapack={lapack}", "-Dilp64=true", fails=True)
    assert "has 32-bit integers, but ilp64 is true" in output


@pytest.mark.parametrize(
    ("routines", "message"),
    [
        (["dscal"], "LAPACK 3.6.0 or later is needed"),
        (["dscal", "dggsvp3"], "has version 3.2.1, but 3.6.0 or later is needed"),
    ],
)
def test_an_old_lapack_stops_the_configuration(tmp_path, routines, message):
    (tmp_path / "old.c").write_text(
        "void ilaver_(int *major, int *minor, int *patch) { *major = 3; *minor = 2; *patch = 1; }"
        + "".join(f"void {name}_(void) {{}}" for name in routines)
    )
    run(CC, "-c", "old.c", cwd=tmp_path)
    option = f"-Dlapack={tmp_path / 'old.o'}"
    assert message in run("meson", "setup", tmp_path / "build", ROOT, option, fails=True)


def test_a_linker_without_version_scripts_is_given_none(tmp_path):
    compiler = tmp_path / "compiler"
    compiler.write_text(f'#!/bin/sh\ncase "$*" in *--version-script*) exit 1;; esac\n{FC} "$@"\n')
    compiler.chmod(0o755)
    run("meson", "setup", tmp_path / "build", ROOT, FC=compiler)
    rules = (tmp_path / "build/build.ninja").read_text()
    assert "librsvdlapack.so" in rules
    assert "--version-script" not in rules


@pytest.mark.parametrize(
    ("lapack", "message"),
    [("no-such-lapack", "pkg-config finds no LAPACK"), ("-lm", "Cannot link LAPACK")],
)
def test_missing_lapack_stops_the_configuration(tmp_path, lapack, message):
    assert message in run("meson", "setup", tmp_path, ROOT, f"-Dlapack={lapack}", fails=True)
