"""Tall data stay small, and a problem that is too large is refused before it is tried."""

import sys
import textwrap

import numpy as np
import pytest
from commands import run

import rsvdlapack
from rsvdlapack import dggrsvd, gsvd, psvd, rsvd, rsvd_schur, rsvdvals
from rsvdlapack._bridge import capacity

on_linux = pytest.mark.skipif(sys.platform != "linux", reason="reads /proc")
with_short_integers = pytest.mark.skipif(
    rsvdlapack.show_config("dicts")["integer_bits"] != 32, reason="the integers have 64 bits"
)


def in_new_process(code):
    prelude = """
        import re, resource, numpy as np
        from rsvdlapack import *
        rng = np.random.default_rng(0)
        def status(key):
            return 1024 * int(re.search(key + r":\\s*(\\d+)", open("/proc/self/status").read())[1])
    """
    script = textwrap.dedent(prelude) + textwrap.dedent(code)
    return run(sys.executable, "-c", script, OPENBLAS_NUM_THREADS=1)


def virtual(*shape):
    """Return an array of ones that takes no memory."""
    return np.broadcast_to(1.0, shape)


@on_linux
@pytest.mark.parametrize(
    ("values", "reference"),
    [
        ("rsvdvals(x.T @ y, x.T, y)", "np.linalg.svdvals(solve(lx, solve(ly, y.T @ x).T))"),
        (
            "rsvd(x.T @ y, x.T, y, full_matrices=False).sigma",
            "np.linalg.svdvals(solve(lx, solve(ly, y.T @ x).T))",
        ),
        ("gsvd(x, y, full_matrices=False).sigma", "np.linalg.svdvals(solve(ly, lx))"),
    ],
    ids=["rsvdvals", "rsvd", "gsvd"],
)
def test_200000_observations_take_less_than_a_gigabyte(values, reference):
    output = in_new_process(f"""
        from numpy.linalg import cholesky, solve
        x, y = rng.standard_normal((2, 200_000, 40))
        lx, ly = cholesky(x.T @ x), cholesky(y.T @ y)
        print(abs({values} - {reference}).max(), status("VmHWM"))
    """)
    error, peak = map(float, output.split())
    assert error < 1e-12
    assert peak < 1e9


@on_linux
@pytest.mark.parametrize(("limit", "used"), [("RLIMIT_AS", "VmSize"), ("RLIMIT_DATA", "VmData")])
def test_under_a_memory_cap(limit, used):
    output = in_new_process(f"""
        x, y = rng.standard_normal((2, 8000, 10))
        resource.setrlimit(resource.{limit}, (status("{used}") + 2**29,) * 2)
        try:
            gsvd(x, y)
        except MemoryError as error:
            print(error)
        u, v, z, c, s = gsvd(x, y, full_matrices=False)
        print(np.allclose(u @ c @ z.T, x))
    """)
    refusal, advice_helps = output.splitlines()
    assert refusal.startswith("the problem needs ")
    assert float(refusal.split()[3]) * 2**20 == pytest.approx(2 * 8000**2 * 8, rel=0.04)
    assert limit in refusal
    assert advice_helps == "True"


@on_linux
@pytest.mark.parametrize(("limit", "used"), [("RLIMIT_AS", "VmSize"), ("RLIMIT_DATA", "VmData")])
def test_the_buffer_of_the_blas_is_asked_for_once(limit, used):
    output = in_new_process(f"""
        import signal, threading
        signal.alarm(60)  # ends a hang
        def attempt(*triplet):
            try:
                print(len(rsvdvals(*triplet)))
            except MemoryError as error:
                print(error)
        def leave(mebibytes, *triplet, in_thread=False):
            resource.setrlimit(resource.{limit}, (status("{used}") + mebibytes * 2**20, -1))
            thread = threading.Thread(target=attempt, args=triplet)
            (thread.start(), thread.join()) if in_thread else thread.run()
        small, tall = rng.standard_normal((3, 10, 10)), rng.standard_normal((330_000, 8))
        leave(100, *small)
        leave(200, *small)
        leave(100, np.eye(8), np.eye(8), tall)  # Its copy takes 20 MiB.
        leave(100, *small, in_thread=True)
    """)
    first, second, tall, other_thread = output.splitlines()
    assert (second, tall) == ("10", "8")
    for outcome in first, other_thread:
        if "openblas" in rsvdlapack.show_config("dicts")["blas_file"]:
            assert outcome.startswith("OpenBLAS needs 128.1 MiB of address space")
        else:
            assert outcome == "10"


@pytest.mark.skipif(sys.platform == "win32", reason="Windows refuses the allocation itself")
def test_a_system_without_proc(tmp_path, monkeypatch):
    monkeypatch.setattr(capacity, "PROCESS", tmp_path / "absent")
    capacity.require_memory(capacity.UNCHECKED_BYTES)
    with pytest.raises(MemoryError, match=r"this machine leaves \S+ .iB; to need less, do this$"):
        capacity.require_memory(2**60, advice="do this")


@pytest.mark.skipif(sys.platform == "win32", reason="Windows refuses the allocation itself")
@pytest.mark.parametrize(
    "attempt",
    [
        lambda x: rsvd(virtual(2, 2), x.T, x),
        lambda x: rsvd_schur(virtual(2, 2), x.T, x),
        lambda x: gsvd(x, x),
        lambda x: psvd(x, x.T),
    ],
)
def test_factors_larger_than_any_machine(attempt):
    with pytest.raises(MemoryError, match=r"needs 1\.4 PiB .* full_matrices=False"):
        attempt(virtual(10**7, 2))


@pytest.mark.skipif(sys.platform == "win32", reason="Windows refuses the allocation itself")
def test_a_raw_wrapper_advises_its_own_options():
    x = virtual(10**7, 2)
    with pytest.raises(MemoryError, match=r"needs 1\.4 PiB .* jobs of factors to 'N' or 'S'"):
        dggrsvd(virtual(2, 2), x.T, x)


@with_short_integers
@pytest.mark.parametrize("function", [rsvdvals, rsvd_schur, rsvd, dggrsvd])
def test_sizes_beyond_the_integer_type(function):
    with pytest.raises(ValueError, match=r"a dimension of 3,000,000,000 entries.*ilp64"):
        function(virtual(1, 1), virtual(1, 3 * 10**9), virtual(1, 1))
    with pytest.raises(ValueError, match=r"a workspace of \d\d+(,\d{3}){3} entries.*ilp64"):
        function(*[virtual(10**5, 10**5)] * 3)


@on_linux
@pytest.mark.parametrize(
    ("membership", "file"),
    [
        ("0::/job/step", "job/memory.max"),
        ("3:cpu:/\n4:memory:/job/step", "memory/job/step/memory.limit_in_bytes"),
    ],
)
def test_the_limit_of_a_control_group(membership, file, tmp_path, monkeypatch):
    for name, text in {"cgroup": membership, "memory.max": "max", file: f"{2**26}\n"}.items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(text)
    monkeypatch.setattr(capacity, "PROCESS", tmp_path)
    monkeypatch.setattr(capacity, "CGROUPS", tmp_path)
    with pytest.raises(MemoryError, match=r"cgroup's memory limit leaves 64\.0 MiB"):
        gsvd(virtual(4000, 2), virtual(4000, 2))
