"""A routine is described once, and the build says what a description lacks."""

import importlib
import os
import re

import pytest
from commands import ROOT, run

pytestmark = pytest.mark.source

SOURCE = """\
!> Scales a stack.
!>
!> | argument | meaning |
!> | --- | --- |
!> | JOBU, SIDE | Options. |
!> | M, N, NBATCH, A(LDA,N,*), LDA, U(LDU,*), LDU | Sizes and arrays, which are |
!> | | described here. |
!> | MONITOR, CONTEXT | The monitor. |
!> | INFO | 0: success. |
subroutine xscales(jobu, side, m, n, nbatch, a, lda, u, ldu, &
                   monitor, context, info)
    !py shape :: a(m, n, nbatch), u(factor(jobu, m, n), nbatch)
    !py default :: side = 'L'
    character, intent(in) :: jobu, side
    integer, intent(in) :: m, n, nbatch, lda, ldu
    type(SCALAR), intent(inout) :: a(lda, n, *)
    type(SCALAR), intent(out) :: u(ldu, *)
    type(c_funptr), value :: monitor
    type(c_ptr), value :: context
    integer, intent(out) :: info
end subroutine xscales
"""


@pytest.fixture
def tool(monkeypatch):
    monkeypatch.syspath_prepend(ROOT / "tools")
    return importlib.import_module


@pytest.fixture
def read(tool, tmp_path, monkeypatch):
    """A function that returns the routine and the header in a source text."""
    headers = tool("headers")
    monkeypatch.setattr(headers, "FORTRAN", tmp_path)

    def read(source):
        (tmp_path / "scales.F90").write_text(source)
        headers.read_header.cache_clear()
        routine = tool("declarations").read_routine(tmp_path / "scales.F90")
        return routine, headers.read_header(routine.title)

    return read


def test_one_file_gives_the_bindings(tool, read):
    routine, header = read(SOURCE)
    assert header.row_of("lda").lines == ("Sizes and arrays, which are described here.",)
    assert tool("bindings").c_prototype(routine, "z") == (
        "rsvd_int rsvd_zscales(char jobu, char side, rsvd_int m, rsvd_int n, rsvd_int nbatch, "
        "rsvd_complex_double *a, rsvd_int lda, rsvd_complex_double *u, rsvd_int ldu, "
        "rsvd_monitor monitor, void *context)"
    )
    assert "[sdcz]scales_;" in tool("bindings").export_map([routine])
    (entry,) = eval(f"{{{tool('wrappers').description(routine)}}}", {"Routine": dict}).values()
    assert entry["defaults"] == {"jobu": "U", "side": "L", "monitor": None, "overwrite_a": 0}
    shapes = [entry["outputs"](jobu=job, m=4, n=3, nbatch=2)["u"] for job in "USN"]
    assert shapes == [(4, 4, 2), (4, 3, 2), (0, 0, 2)]


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("a(m, n, nbatch), ", "", "a needs a line `!py shape :: a(...)`"),
        ("a(m, n, nbatch)", "a(m, n + 1, nbatch)", "each extent of the input a must be one size"),
        ("jobu, m, n)", "jobu, m, k)", "the shape of u depends on k, which is no input"),
        ("side = 'L'", "jobu = 'N'", "side needs a line `!py default"),
        ("side = 'L'", "sides = 'L'", "names sides, which is no argument"),
        ("!py default", "!py usual", "cannot read `!py usual"),
        ("integer, intent(out)", "integer", "no declaration with an intent for info"),
        ("character,", "logical,", "an argument cannot be of type logical"),
        ("c_ptr), value", "c_ptr), intent(in)", "the monitor and its context go by value"),
        ("JOBU, SIDE", "JOBU", "the table and the arguments differ in side"),
    ],
)
def test_a_faulty_description_is_refused(read, old, new, message):
    with pytest.raises(ValueError, match=r"scales\.F90: .*" + re.escape(message)):
        read(SOURCE.replace(old, new))


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("2*max(m, n, 1) - min(m, n)", 7),
        ('merge(m, 0, is(job, "SU") .and. n > 3)', 0),
        ('merge(m + 1, n, is(job, "N") .or. n == 3)', 6),
    ],
)
def test_an_extent_is_the_same_in_c_and_python(tool, tmp_path, text, value):
    extent = tool("extents").Extent(text)
    assert eval(extent.written_in("python"), {"m": 5, "n": 3, "job": "S"}) == value
    macros = re.findall(r"#define .*\n", (ROOT / "rsvdlapack/_flapack.pyf.in").read_text())
    (tmp_path / "extent.c").write_text(
        "#include <ctype.h>\n#include <string.h>\n#define Py_TOUPPER toupper\n"
        + "".join(macros)
        + 'int main(void) { int m = 5, n = 3; const char *job = "s";'
        + f"return {extent.written_in('c')} != {value}; }}"
    )
    run(os.environ.get("CC", "cc"), "extent.c", "-o", "extent", cwd=tmp_path)
    run(tmp_path / "extent")


STEP = """\
module xrsvd_example
    use xrsvd_base, only: wp
    use xrsvd_entries, only: copy
contains
    pure subroutine work(t, x, d)
        type(MATRIX), target, intent(out) :: x(:, :)
        type(MATRIX), pointer, contiguous :: y(:, :)
        real(wp) :: d(:, :)
        {}
    end subroutine work
    subroutine other(x)
        x(1, 2) = 0
    end subroutine other
end module xrsvd_example
"""


def twin_of(tool, statement):
    text = tool("distribute").translate(STEP.format(statement), ROOT / "example.F90")
    return [line for line in text.splitlines() if not line.startswith("#line")]


def test_a_twin_has_views_for_matrices_and_nothing_else(tool):
    assert {
        "module pxrsvd_example",
        "use xrsvd_base, only: wp",
        "use pxrsvd_entries, only: copy",
        "subroutine work(t, x, d)",
        "type(view_t), intent(in) :: x",
        "type(view_t) :: y",
        "real(wp) :: d(:, :)",
        "d(1, :) = 0",
        "x(1, 2) = 0",
    } <= set(twin_of(tool, "d(1, :) = 0"))


@pytest.mark.parametrize(
    ("serial", "distributed"),
    [
        ("call copy(x(i:, :j), y)", "call copy(view_of(x, top=i, right=j), y)"),
        ("y => t%a(:, max(1, &\n j):)", "y = view_of(t%a, left=max(1, j))"),
        ("d(1, 1) = abs(x(i, size(x(:, 2:), 2)))",
         "d(1, 1) = abs(entry_of(x, i, size(view_of(x, left=2), 2)))"),
        ("if (x(1, 1) == 0) y(i, j) = 1  ! x(2, 2)",
         "if (entry_of(x, 1, 1) == 0) call set_entry(y, i, j, AS_SCALAR(1))"),
    ],
)  # fmt: skip
def test_sections_and_entries_become_calls(tool, serial, distributed):
    assert distributed in twin_of(tool, serial)


@pytest.mark.parametrize(
    ("statement", "message"),
    [
        ("x = 0", "only one entry of x can be assigned"),
        ("x(:, 2:) = y", "only one entry of x can be assigned"),
        ("call copy(x(:, j), y)", "x needs two indices or two plain ranges"),
        ("call copy(x(::2, :), y)", "x needs two indices or two plain ranges"),
    ],
)
def test_what_a_view_cannot_do_is_refused(tool, statement, message):
    with pytest.raises(ValueError, match=r"example\.F90:9: " + message):
        twin_of(tool, statement)
