"""NaN and Inf, in every place, stop every routine before it reaches LAPACK."""

import numpy as np
import pytest
from checks import DTYPES
from numpy.testing import assert_array_equal
from samples import gaussian

import rsvdlapack
from rsvdlapack.lapack import get_rsvd_funcs

pytestmark = pytest.mark.parametrize("dtype", DTYPES)

NOT_FINITE = 2
TRIPLET = {"a": (3, 2), "b": (3, 4), "c": (1, 2)}
PAIR = {"a": (2, 3), "b": (4, 3)}
PRODUCT = {"c": (2, 3), "b": (3, 4)}
FUNCTIONS = {
    **dict.fromkeys(["rsvdvals", "rsvd_schur", "rsvd"], TRIPLET),
    **dict.fromkeys(["gsvdvals", "gsvd"], PAIR),
    **dict.fromkeys(["psvdvals", "psvd"], PRODUCT),
}
ROUTINES = {
    **dict.fromkeys(["preprsvd", "ggrsvd", "ggrsvdv", "ggrsvdf"], TRIPLET),
    "ggqsvd": PAIR,
    "ggpsvd": PRODUCT,
    "rsvd22": dict.fromkeys("abc", (2, 2)),
    "kogrsvd": dict.fromkeys("abc", (3, 3)),
    "extrsvd": dict.fromkeys("abc", (2,)),
}


def spoiled(dtype, shapes, upper=False):
    """Yield a name and the inputs, with each bad number in each place of that input."""
    numbers = [np.nan, np.inf, -np.inf]
    if np.dtype(dtype).kind == "c":
        numbers += [complex(1, x) for x in numbers]
    clean = gaussian(dtype, *shapes.values())
    for which, (name, shape) in enumerate(shapes.items()):
        for index in np.ndindex(shape):
            for number in [] if upper and index[0] > index[1] else numbers:
                inputs = [np.array(np.triu(x) if upper else x, order="F") for x in clean]
                inputs[which][index] = number
                yield name, inputs


@pytest.mark.parametrize("check_finite", [True, False])
@pytest.mark.parametrize("function", FUNCTIONS)
def test_function_names_the_matrix_and_leaves_it_whole(dtype, function, check_finite):
    overwrite = {f"overwrite_{name}": True for name in FUNCTIONS[function]}
    for name, inputs in spoiled(dtype, FUNCTIONS[function]):
        before = [x.copy() for x in inputs]
        with pytest.raises(ValueError, match=rf"^{name} .*NaN"):
            getattr(rsvdlapack, function)(*inputs, check_finite=check_finite, **overwrite)
        for x, y in zip(inputs, before, strict=True):
            assert_array_equal(x, y)


@pytest.mark.parametrize("routine", ROUTINES)
def test_routine_sets_info(dtype, routine):
    function = get_rsvd_funcs(routine, dtype=dtype)
    for _, inputs in spoiled(dtype, ROUTINES[routine], upper=routine in ("rsvd22", "kogrsvd")):
        assert function(*inputs)[-1] == NOT_FINITE


@pytest.mark.parametrize("prep", "QSL")
@pytest.mark.parametrize("order", [1, 150])
def test_last_entry_of_the_last_triplet_in_a_stack(dtype, prep, order):
    a, b, c = gaussian(dtype, *[(order, order, 2)] * 3)
    c[-1, -1, -1] = np.inf
    _, failed, info = get_rsvd_funcs("ggrsvdv", [a])(a, b, c, prep=prep)
    assert (failed, info) == (2, NOT_FINITE)


def test_beside_an_empty_matrix(dtype):
    function = get_rsvd_funcs("ggrsvd", dtype=dtype)
    for _, inputs in spoiled(dtype, {"a": (2, 0), "b": (2, 2), "c": (0, 0)}):
        assert function(*inputs)[-1] == NOT_FINITE


def test_postprocessing_sets_info(dtype):
    schur, post = get_rsvd_funcs(["ggrsvd", "postrsvd"], dtype=dtype)
    *abc, blocks, _, _, _, _, p, q, _, _, _, _, _ = schur(
        *gaussian(dtype, *TRIPLET.values()), jobr="F"
    )
    for which in range(3):
        inputs = [x.copy() for x in abc]
        inputs[which][0, -1] = np.nan
        assert post(blocks, *inputs, p, q)[-1] == NOT_FINITE
