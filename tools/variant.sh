#!/bin/sh
# Build in one of the other tested ways, on Debian, and run the tests.
# `make variants` calls this with .venv on the PATH.
set -eu

variant=$1
folder=$PWD/build-variants/$variant

case $variant in
reference)
    sh tools/prerequisites.sh liblapack-dev libblas-dev
    # Without this, Debian's alternatives would load OpenBLAS under the same names.
    lib=$(pkg-config --variable=libdir lapack-netlib)
    export LD_LIBRARY_PATH="$lib/lapack:$lib/blas"
    set -- -Dlapack=reference -Doptimization=1
    ;;
ilp64)
    sh tools/prerequisites.sh libopenblas64-dev
    # The one run of pytest in which the BLAS has threads.
    export JOBS=0 OPENBLAS_NUM_THREADS=2
    set -- -Dlapack=openblas -Dilp64=true -Dnative=true
    ;;
flang)
    sh tools/prerequisites.sh flang-19 libomp-19-dev
    export FC=flang-new-19
    set -- -Dopenmp=true -Dwarning_level=0  # flang warns that it has no -Wall
    ;;
checked)
    set -- -Dfortran_args=-fcheck=all,no-array-temps -Doptimization=1 -Dopenmp=true
    ;;
sanitized)
    # The Fortran tests only: Python itself is not built for AddressSanitizer.
    meson setup --reconfigure "$folder" -Db_sanitize=address -Doptimization=1 -Ddebug=true
    exec sh tools/run_meson_test.sh "$folder"
    ;;
*)
    echo "Unknown variant: $variant" >&2
    exit 2
    ;;
esac

# An environment of its own, which borrows all other packages from .venv.
site='import sysconfig; print(sysconfig.get_path("purelib"))'
python -m venv --without-pip "$folder/venv"
python -c "$site" >"$("$folder/venv/bin/python" -c "$site")/borrowed.pth"
PATH=$folder/venv/bin:$PATH

if [ "$variant" = reference ]; then
    # This one also builds and runs with the oldest NumPy and SciPy that we claim.
    python tools/oldest_requirements.py >"$folder/requirements.txt"
    python -m pip install --quiet --disable-pip-version-check --no-warn-conflicts \
        -r "$folder/requirements.txt"
    python -c 'import numpy, scipy; print("NumPy", numpy.__version__, "SciPy", scipy.__version__)'
fi

for option in "$@"; do
    shift
    set -- "$@" "--config-settings=setup-args=$option"
done
python -m pip install --quiet --disable-pip-version-check --ignore-installed --no-deps \
    --no-build-isolation --config-settings=build-dir="$folder/build" "$@" .

config=$(python -c 'import rsvdlapack; rsvdlapack.show_config()')
echo "$config"
if [ "$variant" = reference ] && echo "$config" | grep -qi openblas; then
    echo "OpenBLAS was loaded in place of the reference libraries" >&2
    exit 1
fi

sh tools/run_meson_test.sh "$folder/build"
RSVDLAPACK_BUILD=$folder/build sh tools/run_pytest.sh --quiet -m "not install and not source"
