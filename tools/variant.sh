#!/bin/sh
# Build in one of the other tested ways, on Debian, and run the tests.
# `make variants` calls this with .venv on the PATH.
set -eu

variant=$1
folder=$PWD/build-variants/$variant
bounds=-Dfortran_args=-fcheck=all,no-array-temps

# `make test` runs everything. A variant runs the Fortran tests in one real and one complex
# precision, and leaves out the Python tests of NumPy code and those that repeat the Fortran ones.
skipped=dc
repeated="decompositions/test_full_form.py decompositions/test_schur.py decompositions/test_gsvd.py
    decompositions/test_properties.py project/test_accuracy.py"
ignored="$repeated fits decompositions/test_dask.py decompositions/test_gallery.py
    project/test_demo.py project/test_docs.py"

case $variant in
reference)
    sh tools/prerequisites.sh liblapack-dev libblas-dev
    # Without this, Debian's alternatives would load OpenBLAS under the same names.
    lib=$(pkg-config --variable=libdir lapack-netlib)
    export LD_LIBRARY_PATH="$lib/lapack:$lib/blas"
    skipped=sz ignored=$repeated
    set -- -Dlapack=reference -Doptimization=1
    ;;
ilp64)
    sh tools/prerequisites.sh libopenblas64-dev
    # The one run of pytest in which the BLAS has threads.
    export OPENBLAS_NUM_THREADS=2
    # From -O2 on, gfortran would fuse multiply-adds for this processor if our flags let it.
    set -- -Dlapack=openblas -Dilp64=true -Dnative=true -Doptimization=2
    ;;
flang)
    sh tools/prerequisites.sh flang-19 libomp-19-dev
    export FC=flang-new-19
    skipped=sz
    set -- -Dopenmp=true -Doptimization=1 -Dwarning_level=0  # flang warns that it has no -Wall
    ;;
checked)
    # The Python tests only: the next variant runs the Fortran ones with the same checks.
    ignored="$ignored ggsvd3"
    set -- "$bounds" -Doptimization=1 -Dopenmp=true
    ;;
sanitized)
    # The Fortran tests only: Python itself is not built for AddressSanitizer.
    meson setup --reconfigure "$folder" -Db_sanitize=address "$bounds" -Doptimization=1 -Ddebug=true
    exec sh tools/run_meson_test.sh "$folder" "$skipped"
    ;;
scalapack)
    # Only the distributed drivers: the other variants run the serial tests.
    sh tools/prerequisites.sh libscalapack-openmpi-dev openmpi-bin
    meson setup --reconfigure "$folder" -Dscalapack=scalapack-openmpi "$bounds" -Doptimization=1 \
        --prefix="$folder/installed" --libdir=lib
    ninja -C "$folder" --quiet meson-test-prereq benchmarks/scalapack/contender
    # Open MPI refuses to run as root, which a container may well be.
    export OMPI_ALLOW_RUN_AS_ROOT=1 OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1
    meson test -C "$folder" --no-rebuild --print-errorlogs --timeout-multiplier 5 --suite scalapack
    meson install -C "$folder" --quiet
    exec sh tests/scalapack/installed.sh "$folder/installed"
    ;;
aarch64)
    exec sh tools/aarch64.sh "$folder"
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

[ "$variant" = checked ] || sh tools/run_meson_test.sh "$folder/build" "$skipped"
set --
for path in $ignored; do set -- "$@" "--ignore=tests/$path"; done
RSVDLAPACK_BUILD=$folder/build sh tools/run_pytest.sh --quiet -m "not install and not source" "$@"
