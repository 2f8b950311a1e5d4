"""The paper's experiments on small seeded samples, and the references that they use."""

import mpmath
import numpy as np
import pytest
from numpy.testing import assert_allclose
from oracle import exact_values

from benchmarks.accuracy import __main__ as accuracy
from benchmarks.accuracy import extended, iteration, kernel, methods, order, quoted, rivals, scaled
from benchmarks.pages import update_page

pytestmark = pytest.mark.skipif(not extended.AVAILABLE, reason="long double is too narrow")


def test_reference_svd_has_accurate_tiny_entries():
    f, g, h = kernel.draw(40, np.random.default_rng(0))[0][[0, 0, 1], [0, 1, 1]]
    v, ratio, u = extended.triangular_svd(*map(extended.extended, (f, g, h)))
    with mpmath.workprec(16 * kernel.EXPONENT_RANGE):
        for i in range(len(f)):
            left, s, right = mpmath.svd_r(mpmath.matrix([[f[i], g[i]], [0, h[i]]]))
            exact = [s[1] / s[0], *left, *right.T]
            computed = np.r_[ratio[i], v[..., i].flat, u[..., i].flat]
            expected = np.array([mpmath.nstr(abs(x), 25) for x in exact], np.longdouble)
            assert_allclose(abs(computed), expected, rtol=20 * extended.EPS)


def test_reference_values_agree_with_the_oracle():
    for t in iteration.Family(5, 1e3, 1e4).sample(5, seed=0):
        abc = iteration.triangularize(t)
        error = extended.chordal_error(extended.triangular_values(*abc), exact_values(*abc))
        assert error < np.finfo(float).eps


def test_kernel_keeps_its_limits_where_zhas_rule_fails():
    results = kernel.run(accuracy.QUICK.kernel, seed=1)
    assert results.misses() == []
    assert results.measures[kernel.ZHA, "e_mag"].largest > 0.1
    assert results.measures[kernel.ZHA, "e_rel"].largest > 0.1


def test_convergence_is_that_of_the_paper():
    results = iteration.run({10: 20, 50: 2}, seed=1)
    for family, sample in results.items():
        _, published_maxima = np.transpose(quoted.CONVERGENCE[family])
        assert (sample[:, :, -1].mean(axis=0) < published_maxima).all()
    pairs = np.concatenate(list(results.values()))[:, 0].mean(axis=0)
    assert pairs[0] > 1.5 * pairs[-1], "swapping whenever it lowers eta costs cycles"


def test_methods_are_as_accurate_as_in_the_paper():
    for family, sample in methods.run({10: 20, 50: 3}, seed=1).items():
        means = {name: errors.mean() for name, errors in sample.errors.items()}
        explicit = means.pop("explicit")
        for name, mean in means.items():
            published = quoted.ERRORS[family][
                quoted.METHODS.index("CLM" if name == "CLM" else "SVD")
            ]
            assert mean < sum(published) / 2, name
        assert family.kappa_sigma < 1e20 or explicit > max(means.values()) + 3


def test_shuffled_values_give_the_papers_conditions():
    family = iteration.Family(10, 1e5, 1e4)
    shuffled = np.log10(np.linalg.cond([t.a for t in family.sample(100, seed=1)])).mean()
    falling = order.run({10: 30, 50: 1}, seed=1)[family][0].mean()
    assert abs(shuffled - quoted.CONDITIONS[family][0][0]) < 0.5 < falling - shuffled


@pytest.mark.parametrize(
    ("method", "spare"),
    [(rivals.drmac, 2), (rivals.chu_de_lathauwer_de_moor, 2), (scaled.reference_values, 0)],
)
def test_rivals_and_reference_agree_with_the_oracle(method, spare):
    rng, n = np.random.default_rng(0), 5
    a, b, c = (rng.standard_normal(shape) for shape in [(n, n), (n, n + spare), (n + spare, n)])
    rtol = n * np.finfo(float).eps * sum(map(np.linalg.cond, (a, b, c)))
    assert_allclose(method(a, b, c), exact_values(a, b, c), rtol=rtol)


def test_drmacs_method_keeps_the_digits_that_the_explicit_product_loses():
    errors = np.concatenate(list(scaled.run(1, seed=1).values()))
    worst = dict(zip(scaled.COMPARED, errors.max(axis=0), strict=True))
    assert worst["Drmač"] < -10 < -1 < worst["explicit"]


def test_command_prints_every_section_of_the_page(tmp_path, capsys):
    assert accuracy.main(["--quick", "--output", str(tmp_path)]) == 0
    assert (tmp_path / accuracy.PLOT).read_bytes().startswith(b"\x89PNG")
    printed = dict(part.split("\n", 1) for part in capsys.readouterr().out.split("## ")[1:])
    page = tmp_path / "accuracy.md"
    page.write_bytes((accuracy.ROOT / "docs" / page.name).read_bytes())
    update_page(page, printed)
    text = page.read_text(encoding="utf-8")
    assert text.count("<!-- begin") == len(printed)
    assert all(body in text for body in printed.values())


def test_command_fails_when_a_limit_is_missed(tmp_path, capsys, monkeypatch):
    monkeypatch.setitem(kernel.LIMITS, (kernel.SWAP, "e_rel"), 0)
    assert accuracy.main(["--quick", "--only", "kernel", "--output", str(tmp_path)]) == 1
    assert "Missed: e_rel" in capsys.readouterr().err


@pytest.mark.parametrize("option", ["--write", "--update-docs"])
def test_either_spelling_updates_the_page(tmp_path, monkeypatch, option):
    page = tmp_path / "docs" / "accuracy.md"
    page.parent.mkdir()
    page.write_text("".join(f"<!-- begin {x} --><!-- end {x} -->" for x in ("run", "order")))
    monkeypatch.setattr(accuracy, "ROOT", tmp_path)
    monkeypatch.setattr(accuracy, "FULL", accuracy.QUICK._replace(iteration={10: 1, 50: 1}))
    assert accuracy.main([option, "--only", "order"]) == 0
    assert order.MEASURES[0] in page.read_text(encoding="utf-8")
