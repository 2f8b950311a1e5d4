"""Record the interface of commit 9596ed5, which test_released.py holds the project to.

The files beside this one never change. To check them, install that commit and run
``python record.py CHECKOUT_OF_THAT_COMMIT``.
"""

import inspect
import json
import pickle
import re
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np

import rsvdlapack as r
from rsvdlapack import gallery, lapack

HERE = Path(__file__).resolve().parent

A = np.array([[4.0, 2, 1], [1, 5, 3], [0, 1, 6], [2, 0, 1]])
B = np.array([[1.0, 1, 0, 2], [0, 3, 1, 1], [2, 1, 4, 0], [1, 0, 0, 3]])
C = np.array([[2.0, 0, 1], [1, 3, 0], [0, 1, 2]])
RHS = np.array([1.0, 2, 4, 3])
TRIANGLES = [np.triu(x[:2, :2]) for x in (A, B, C)]


def unconverged():
    t = gallery.graded_triplet(12, 10, 100, mode=3, seed=0)
    try:
        r.rsvd_schur(t.a, t.b, t.c, max_cycles=1, method="pointwise")
    except r.ConvergenceError as error:
        return error
    raise AssertionError("one cycle was enough")


def postprocessed():
    a, b, c, blocks, p, q, *_ = lapack.dpreprsvd(A, B, C, jobr="F")
    return lapack.dpostrsvd(blocks, a, b, c, p, q)


RESULTS = {
    "rsvd_schur": lambda: r.rsvd_schur(A, B, C),
    "rsvd": lambda: r.rsvd(A, B, C),
    "complex rsvd": lambda: r.rsvd(*(np.complex64(x * 1j) for x in (A, B, C))),
    "gsvd": lambda: r.gsvd(A, C),
    "economy gsvd": lambda: r.gsvd(A, C, full_matrices=False),
    "psvd": lambda: r.psvd(A, C),
    "restricted_tls": lambda: r.restricted_tls(A, RHS),
    "gauss_markov": lambda: r.gauss_markov(A, RHS, B),
    "penalized gauss_markov": lambda: r.gauss_markov(A, RHS, B, C),
}
RAW_RESULTS = {
    "drsvd22": lambda: lapack.drsvd22(*TRIANGLES),
    "dextrsvd": lambda: lapack.dextrsvd(RHS, RHS, RHS),
    "dkogrsvd": lambda: lapack.dkogrsvd(*TRIANGLES),
    "dpreprsvd": lambda: lapack.dpreprsvd(A, B, C),
    "dpostrsvd": postprocessed,
    "dggrsvd": lambda: lapack.dggrsvd(A, B, C),
    "dggrsvd_lwork": lambda: lapack.dggrsvd_lwork(4, 3, 4, 3),
    "dggrsvdv": lambda: lapack.dggrsvdv(A, B, C),
    "dggrsvdf": lambda: lapack.dggrsvdf(A, B, C),
    "dggqsvd": lambda: lapack.dggqsvd(A, C),
    "dggpsvd": lambda: lapack.dggpsvd(A, C),
}
SIZES = ("a_and_b", "a_and_c", "a_only", "b_only", "c_only", "null_ab", "null_ac", "null_b")
TRIPLETS = {
    "graded": lambda: gallery.graded_triplet(5, 10, 1e4, seed=0),
    "graded, random values": lambda: gallery.graded_triplet(4, 100, 10, mode=5, seed=1),
    "graded, complex": lambda: gallery.graded_triplet(4, 10, 100, dtype=np.complex64, seed=2),
    "structured": lambda: gallery.structured_triplet(3, **dict.fromkeys(SIZES, 1), seed=3),
    "structured, complex": lambda: gallery.structured_triplet(4, null_c=2, dtype=complex, seed=4),
}


def shapes(result):
    """Return the shape of each item that `result` unpacks into."""
    return " ".join(str(np.shape(item)) for item in result)


def parameters(function):
    """Return the parameters of `function` as in ``a``, ``b=1``, or ``*c=2`` if keyword-only."""
    words = [
        "*" * (p.kind is p.KEYWORD_ONLY) + p.name + f"={p.default!r}" * (p.default is not p.empty)
        for p in inspect.signature(function).parameters.values()
    ]
    return [word.replace(" ", "") for word in words]


def public_callables():
    for prefix, module in ("", r), ("gallery.", gallery):
        for name in module.__all__:
            value = getattr(module, name)
            if callable(value) and value is not r.ConvergenceError:
                yield prefix + name, value
            if inspect.isclass(value):
                for method, function in inspect.getmembers(value, inspect.isfunction):
                    if not method.startswith("_"):
                        yield f"{prefix}{name}.{method}", function


def c_declarations(header):
    """Return the prototypes and the values of INFO in the text `header`."""
    text = " ".join(header.split())
    return re.findall(r"(?:void RSVD_SYMBOL\(\w+\)|rsvd_int rsvd_\w+)\(.*?\)|RSVD_\w+ = \d+", text)


def fortran_headings(module):
    """Return the arguments of the routines and of the short calls in the text `module`."""
    text = " ".join(module.replace("&", " ").split())
    listed = " ".join(re.findall(r"(?:public ::|module procedure) ((?:\w+, )*\w+)", text))
    headings = re.findall(r"(?:subroutine|function) (\w+)\((.*?)\)", text)
    return {name: names for name, names in headings if name in re.findall(r"\w+", listed)}


def with_state(value):
    """Return `value`, and its attributes in a form that names no class of the package."""
    state = {k: tuple(v) if isinstance(v, tuple) else v for k, v in vars(value).items()}
    return value, state


def record(checkout, folder):
    def run(*command):
        return subprocess.check_output(command, cwd=folder, text=True)

    run(sys.executable, checkout / "tools/bindings.py", "module.f90", "header.h")
    run("gfortran", "-c", "-ffree-line-length-none", "module.f90")
    module_symbols = run("nm", "-g", "--defined-only", "--format=just-symbols", "module.o").split()
    declarations = c_declarations((folder / "header.h").read_text())
    interface = {
        "c": declarations,
        "fortran": fortran_headings((folder / "module.f90").read_text()),
        "symbols": [f"{name}_" for name in re.findall(r"SYMBOL\((\w+)", " ".join(declarations))],
        "gfortran symbols": module_symbols,
        "options": re.findall(r"option\(\s*'(\w+)'", (checkout / "meson.options").read_text()),
        "python": {name: " ".join(parameters(value)) for name, value in public_callables()},
        "shapes": {name: shapes(call()) for name, call in (RESULTS | RAW_RESULTS).items()},
    }
    (HERE / "interface.json").write_text(json.dumps(interface, indent=1) + "\n")
    objects = {name: with_state(call()) for name, call in (RESULTS | TRIPLETS).items()}
    # Each has a pickle of its own, so that one that fails to open does not hide the others.
    pickles = {name: pickle.dumps(pair) for name, pair in objects.items()}
    pickles["error"] = pickle.dumps(unconverged())
    (HERE / "objects.pickle").write_bytes(pickle.dumps(pickles))


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        record(Path(sys.argv[1]).resolve(), Path(scratch))
