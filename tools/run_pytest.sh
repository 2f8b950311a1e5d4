#!/bin/sh
# Run pytest on all cores, and fail unless it passed and reached its summary.
# The status alone proves nothing: reference XERBLA ends the process with status 0.
set -eu

folder=$(mktemp -d)
trap 'rm -rf "$folder"' EXIT

# Each process takes whole files, so that a module's fixtures are made once. All must collect
# the tests in the same order, and their BLAS threads would only compete for the cores.
export PYTHONHASHSEED="${PYTHONHASHSEED:-0}" OPENBLAS_NUM_THREADS="${OPENBLAS_NUM_THREADS:-1}"
export PYTEST_XDIST_AUTO_NUM_WORKERS="${JOBS:-$(getconf _NPROCESSORS_ONLN)}"

# The report is written only at the end of the session.
python -m pytest --numprocesses=auto --maxprocesses=8 --dist=loadfile \
    --junit-xml="$folder/report.xml" "$@"
if [ ! -s "$folder/report.xml" ]; then
    echo "pytest ended before its summary" >&2
    exit 1
fi
