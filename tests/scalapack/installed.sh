#!/bin/sh
# Build the two examples against the installation in a prefix, by pkg-config and by CMake, and run them.
set -eu

prefix=$1
root=$PWD
folder=$(mktemp -d)
trap 'rm -rf "$folder"' EXIT
cd "$folder"
export PKG_CONFIG_PATH="$prefix/lib/pkgconfig" LD_LIBRARY_PATH="$prefix/lib"
export OMPI_MCA_mca_base_param_files="$root/tools/openmpi.conf" OPENBLAS_NUM_THREADS=1

gfortran "$root/examples/scalapack_triplet.f90" $(pkg-config --cflags --libs rsvdlapack-scalapack) -o triplet
cat >CMakeLists.txt <<TEXT
cmake_minimum_required(VERSION 3.16)
project(pair C)
find_package(rsvdlapack REQUIRED)
add_executable(pair "$root/examples/scalapack_pair.c")
target_link_libraries(pair rsvdlapack::scalapack m)
TEXT
cmake -DCMAKE_PREFIX_PATH="$prefix" . >/dev/null
cmake --build . >/dev/null

# XERBLA ends a program with status 0, so the word counts too.
for program in triplet pair; do
    mpirun.openmpi -np 4 "./$program" >output
    grep passed output
done
