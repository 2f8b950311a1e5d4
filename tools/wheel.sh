#!/bin/sh
# Build a wheel that holds its LAPACK and Fortran runtime, and prove that it needs no others.
# `make wheel` calls this with .venv on the PATH. The arguments are options of `build`.
set -eu

folder=$(mktemp -d)
trap 'rm -rf "$folder"' EXIT

python -m build --wheel --outdir "$folder/plain" "$@"
auditwheel repair --wheel-dir "$folder/repaired" "$folder"/plain/*.whl

python -m venv "$folder/venv"
"$folder/venv/bin/python" -m pip install --quiet --disable-pip-version-check \
    --only-binary=:all: "$folder"/repaired/*.whl
# Outside the checkout, and with no compiler on the PATH.
(cd "$folder" && env -i venv/bin/python -m rsvdlapack)
if ldd "$folder"/venv/lib/*/site-packages/rsvdlapack/_flapack*.so |
    grep -E 'blas|lapack|gfortran|quadmath|not found' | grep -vF "$folder/venv"; then
    echo "The wheel still needs the libraries above from the system" >&2
    exit 1
fi

target=${WHEELHOUSE:-wheelhouse}
mkdir -p "$target"
cp "$folder"/repaired/*.whl "$target"
ls -lh "$target"
