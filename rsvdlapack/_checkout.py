"""Let the package be imported from a source checkout, which shadows an installed copy.

The checkout has no compiled parts, so it borrows those of the installed copy, provided
that they were built from the same sources. The build runs this file to record them.
"""

import hashlib
import importlib
import importlib.util
import pkgutil
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
COMPILED_SOURCES = (
    "fortran/*.F90",
    "fortran/internal/*/*.F90",
    "fortran/internal/precision.h",
    "rsvdlapack/*.pyf.in",
    "tools/*.py",
)
ADVICE = (
    "Run `pip install .` in that folder, or run `make demo` there and "
    "then `source .venv/bin/activate`."
)


def source_digest() -> str:
    """Return a hash of the sources that the extension module and its wrappers are made from."""
    digest = hashlib.sha256()
    for pattern in COMPILED_SOURCES:
        for path in sorted(ROOT.glob(pattern)):
            digest.update(path.read_bytes())
    return digest.hexdigest()


def find_compiled_parts() -> None:
    """Make the extension module importable, or raise an error that says how to build it."""
    extension = "rsvdlapack._flapack"
    if importlib.util.find_spec(extension):
        return
    package = sys.modules["rsvdlapack"]
    package.__path__ = pkgutil.extend_path(package.__path__, "rsvdlapack")
    if not importlib.util.find_spec(extension):
        raise ImportError(f"rsvdlapack in {ROOT} is not built for this Python. {ADVICE}")
    if source_digest() != importlib.import_module("rsvdlapack._build_info").SOURCE_DIGEST:
        raise ImportError(
            f"The installed rsvdlapack was built from other sources than those in {ROOT}. {ADVICE}"
        )


if __name__ == "__main__":
    print(source_digest())
else:
    find_compiled_parts()
