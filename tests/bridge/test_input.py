"""What the decompositions accept, what they refuse, and that they leave the input whole."""

import inspect
import re
import tracemalloc

import numpy as np
import pandas as pd
import pytest
import scipy.sparse
from numpy.testing import assert_allclose, assert_array_equal
from samples import gaussian

from rsvdlapack import gsvd, gsvdvals, psvd, psvdvals, rsvd, rsvd_schur, rsvdvals

MATRICES = {
    **dict.fromkeys([rsvdvals, rsvd_schur, rsvd], {"a": (4, 3), "b": (4, 5), "c": (6, 3)}),  # noqa: RUF024
    **dict.fromkeys([gsvdvals, gsvd], {"a": (4, 3), "b": (5, 3)}),  # noqa: RUF024
    **dict.fromkeys([psvdvals, psvd], {"c": (4, 3), "b": (3, 5)}),  # noqa: RUF024
}
every_function = pytest.mark.parametrize("function", MATRICES, ids=lambda f: f.__name__)


def clean_input(function):
    """Return small integers, which every dtype holds, in arrays that Fortran can work in."""
    rng = np.random.default_rng(0)
    shapes = MATRICES[function].items()
    return {name: np.asfortranarray(rng.integers(1, 10, shape), float) for name, shape in shapes}


def overwriting(function):
    return {f"overwrite_{name}": True for name in MATRICES[function]}


def assert_same(result, expected):
    for x, y in zip(result, expected, strict=True):
        assert x.dtype == y.dtype
        assert_allclose(x, y, rtol=0, atol=1e3 * np.finfo(x.dtype).eps)


def read_only(x):
    return np.frombuffer(x.tobytes("F")).reshape(x.shape, order="F")


def unaligned(x):
    y = np.frombuffer(bytearray(x.nbytes + 1), offset=1).reshape(x.shape, order="F")
    y[:] = x
    return y


KINDS = {
    "list": np.ndarray.tolist,
    "tuple": lambda x: tuple(map(tuple, x)),
    "int8": lambda x: x.astype(np.int8),
    "uint64": lambda x: x.astype(np.uint64),
    "longdouble": lambda x: x.astype(np.longdouble),
    "C order": np.ascontiguousarray,
    "strided": lambda x: np.repeat(x, 2, axis=0)[::2],
    "reversed": lambda x: x[::-1, ::-1].copy()[::-1, ::-1],
    "byte-swapped": lambda x: x.astype(x.dtype.newbyteorder()),
    "read-only": read_only,
    "unaligned": unaligned,
    "matrix": lambda x: x.copy().view(np.matrix),
    "DataFrame": lambda x: pd.DataFrame(x.astype(int)),
    "nullable DataFrame": lambda x: pd.DataFrame(x).astype({0: "Int64"}),
}


@every_function
@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("overwrite", [False, True])
def test_any_kind_of_array_gives_the_result_of_a_clean_one(function, kind, overwrite):
    clean = clean_input(function)
    given = {name: KINDS[kind](x) for name, x in clean.items()}
    result = function(**given, **(overwriting(function) if overwrite else {}))
    assert_same(result, function(**clean))
    assert all(isinstance(x, np.generic) or type(x) is np.ndarray for x in result)
    for name, x in clean_input(function).items():
        assert_array_equal(clean[name], x)
        if not (overwrite and kind == "longdouble"):  # On some systems that is float64.
            assert_array_equal(np.asarray(given[name], float), x)


@every_function
@pytest.mark.parametrize(
    ("first", "others", "working"),
    [
        (bool, bool, np.float64),
        (np.float16, np.float16, np.float32),
        (np.float32, np.float64, np.float64),
        (np.int8, np.float32, np.float64),
        (np.float32, np.complex64, np.complex64),
        (np.complex64, np.float64, np.complex128),
        (np.float64, ">c16", np.complex128),
    ],
)
def test_the_working_precision(function, first, others, working):
    arrays = clean_input(function).values()
    given = [(x // 4).astype(others if i else first) for i, x in enumerate(arrays)]
    given = [x * (1 + 2j) if x.dtype.kind == "c" else x for x in given]
    assert_same(function(*given), function(*(x.astype(working) for x in given)))


@every_function
def test_aliased_and_broadcast_input_is_never_overwritten(function):
    (x,) = map(np.asfortranarray, gaussian(float, (4, 6)))
    count, saved = len(MATRICES[function]), x.copy()
    for given in (
        [x[:, :4]] * count,
        [x[:, i : i + 4] for i in range(count)],
        [np.broadcast_to(x[:, i, None], (4, 4)) for i in range(count)],
    ):
        expected = function(*(y.copy() for y in given))
        assert_same(function(*given, **overwriting(function)), expected)
        assert_array_equal(x, saved)


@every_function
def test_overwriting_saves_exactly_the_copies(function):
    def peak(**options):
        given = [x.T for x in gaussian(float, *[(60, 60)] * len(MATRICES[function]))]
        tracemalloc.start()
        result = function(*given, **options)
        size = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        return result, size / given[0].nbytes

    (expected, copying), (result, in_place) = peak(), peak(**overwriting(function))
    assert_same(result, expected)
    assert round(copying - in_place) == len(MATRICES[function])


REFUSED = {
    "sparse array": (scipy.sparse.csr_array, r"is sparse.*toarray\(\)"),
    "sparse matrix": (scipy.sparse.coo_matrix, r"is sparse.*toarray\(\)"),
    "masked": (lambda x: np.ma.masked_less(x, 3), r"is a masked array.*filled"),
    "object": (lambda x: x.astype(object), "has dtype object.*dtype=float"),
    "text": (lambda x: x.astype(str), "has dtype .U.*pass an array of real or complex"),
    "None": (lambda x: None, "is None; pass an array of real or complex numbers$"),
    "ragged": (lambda x: [[1, 2], [3]], "is no rectangular array.*equal length"),
    "1-D": (lambda x: x[0], r"must be a 2-D array, but has shape \(\d,\).*reshape"),
    "scalar": (lambda x: 1.0, r"must be a 2-D array, but has shape \(\).*for a scalar"),
    "NaN": (lambda x: np.where(x == x.max(), np.nan, x), "must not contain infs or NaNs"),
    "Inf": (lambda x: np.where(x == x.max(), -np.inf, x), "must not contain infs or NaNs"),
    "missing": (lambda x: pd.DataFrame(x, dtype="Int64").shift(), "must not contain infs or NaNs"),
}


def assert_refused(function, message, **changes):
    """Check the error, and that the other matrices are whole although they may be overwritten."""
    clean = clean_input(function)
    with pytest.raises(ValueError, match=message):
        function(**(clean | overwriting(function) | changes))
    for name, x in clean_input(function).items():
        assert_array_equal(clean[name], x)


@every_function
@pytest.mark.parametrize("kind", REFUSED)
def test_other_input_gets_an_error_that_names_it_and_says_what_to_pass(function, kind):
    spoil, message = REFUSED[kind]
    for name, x in clean_input(function).items():
        assert_refused(function, f"^{name} {message}", **{name: spoil(x)})


@every_function
def test_shapes_that_do_not_fit(function):
    for name in MATRICES[function]:
        assert_refused(function, rf"as many .*{name} has shape \(2, 7\)", **{name: np.ones((2, 7))})


@pytest.mark.parametrize(
    ("value", "found", "remedy"),
    [
        ({"x": 1}, "is of type dict", ""),
        ([[1, None]], "has dtype object", ""),
        ([["one", "two"]], "has dtype <U3", ""),
        ([["1", "2"]], "has dtype <U1", "np.asarray(a, dtype=float)"),
        (np.array([[1, 2j]], object), "has dtype object", "np.asarray(a, dtype=complex)"),
        (pd.DataFrame({"x": [1], "y": "one"}), "has dtype object", "a.select_dtypes('number')"),
    ],
)
def test_the_advice_on_what_is_no_number_can_be_followed(value, found, remedy):
    message = f"a {found}; pass an array of real or complex numbers" + ", such as " * bool(remedy)
    with pytest.raises(ValueError, match=f"^{re.escape(message + remedy)}$"):
        gsvdvals(value, np.eye(2))
    if remedy:
        mended = eval(remedy, {"np": np, "a": value})
        assert gsvdvals(mended, np.eye(mended.shape[1]))[0] > 0


def test_stacks_that_do_not_broadcast():
    message = r"must broadcast, but a has shape \(2, 4, 3\) and b has shape \(3, 4, 5\)"
    assert_refused(rsvdvals, message, a=np.ones((2, 4, 3)), b=np.ones((3, 4, 5)))


def test_a_nan_late_in_a_stack_leaves_the_earlier_members_whole():
    a = np.ones((3, 2, 2)).swapaxes(1, 2)
    a[2, 0, 1] = np.nan
    with pytest.raises(ValueError, match=r"^a must not contain"):
        rsvdvals(a, np.eye(2), np.eye(2), overwrite_a=True)
    assert_array_equal(a[:2], 1)


FLAGS = "full_matrices", "compute_p", "compute_v", "overwrite_b", "check_finite"
BAD_OPTIONS = {
    "rtol": ("0 <= rtol < 1", [-1e-9, 1, np.nan, np.inf, "1e-9", 1e-9j, [1e-9]]),
    "preprocess": ("one of 'qr', 'svd'", ["lu", "QR", "", None, ["qr"]]),
    "method": ("one of 'auto', 'warm', 'tiled', 'pointwise'", ["fast", 0, None]),
    "tau_eta": ("at least 1", [0.5, -np.inf, np.nan, None, "inf"]),
    "max_cycles": ("a positive integer", [0, -3, 2.5, np.inf, "9"]),
} | {name: ("True or False", ["no", None, 2]) for name in FLAGS}


@every_function
def test_a_bad_option_gets_an_error_that_says_what_to_pass(function):
    for name in BAD_OPTIONS.keys() & inspect.signature(function).parameters.keys():
        advice, values = BAD_OPTIONS[name]
        for value in values:
            assert_refused(function, f"^{name} must be .*{advice}.*, got", **{name: value})


def test_ldu_is_refused_where_factors_are_unitary():
    assert_refused(rsvd_schur, "no unitary factors.*use rsvd or rsvdvals", preprocess="ldu")
    assert_refused(gsvd, "must be one of 'qr', 'svd', got 'ldu'", preprocess="ldu")


@pytest.mark.parametrize(
    "options",
    [
        {"rtol": 0},
        {"rtol": np.float32(1e-5)},
        {"rtol": 1e-300},
        {"tau_eta": np.inf},
        {"tau_eta": 1e300},
        {"max_cycles": np.int8(50)},
        {"max_cycles": 10**30},
        {"overwrite_a": np.False_, "check_finite": 0},
    ],
    ids=str,
)
def test_options_at_the_ends_of_their_ranges(options):
    given = [x.astype(np.float32) for x in clean_input(rsvdvals).values()]
    assert_same(rsvdvals(*given, **options), rsvdvals(*given))


def test_an_rtol_that_rounds_to_one_in_single_precision():
    eye = np.eye(2, dtype=np.float32)
    assert rsvdvals(np.diag(np.float32([1, 0.5])), eye, eye, rtol=1 - 1e-12)[1] == 0
