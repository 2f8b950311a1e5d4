#!/bin/sh
# Cross-build for aarch64 into a folder, on Debian, and run the Fortran and C tests under qemu-user.
set -eu

folder=$1
triple=aarch64-linux-gnu
sh tools/prerequisites.sh "gfortran-$triple" libc6-dev-arm64-cross qemu-user

# Debian's OpenBLAS for arm64 is unpacked here, with package lists of its own, so that the machine
# gets no second architecture.
lib=$folder/root/usr/lib/$triple/openblas-pthread
if [ ! -d "$lib" ]; then
    mkdir -p "$folder/apt/lists/partial"
    set -- -qq -o APT::Architecture=arm64 -o APT::Architectures=arm64 -o APT::Sandbox::User="$(id -un)" \
        -o Dir::State::Lists="$folder/apt/lists" -o Dir::State::status=/dev/null -o Dir::Cache="$folder/apt"
    apt-get "$@" update || echo "Going on with the package lists at hand."
    (cd "$folder/apt" && apt-get "$@" download libopenblas0-pthread)
    dpkg-deb --extract "$folder"/apt/libopenblas0-pthread_*.deb "$folder/root"
fi

# qemu's default processor has SVE, which it emulates far more slowly than NEON.
cat >"$folder/cross.ini" <<TEXT
[binaries]
c = '$triple-gcc'
fortran = '$triple-gfortran'
strip = '$triple-strip'
exe_wrapper = ['qemu-aarch64', '-cpu', 'neoverse-n1', '-L', '/usr/$triple']

[host_machine]
system = 'linux'
cpu_family = 'aarch64'
cpu = 'aarch64'
endian = 'little'
TEXT

# From -O2 on, gfortran would fuse multiply-adds on this processor if our flags let it.
meson setup --reconfigure "$folder/build" --cross-file "$folder/cross.ini" -Doptimization=2 \
    -Dlapack="$lib/libopenblas.so.0 -Wl,-rpath,$lib"
OMP_WAIT_POLICY=passive exec sh tools/run_meson_test.sh "$folder/build"
