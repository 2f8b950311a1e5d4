#!/bin/sh
# Build and run the Fortran and C tests of a build folder, without a line for each compiled file.
# A second argument, such as "dc", names precisions whose test programs are built but not run.
set -eu

folder=$1
skipped=${2:-}
ninja -C "$folder" --quiet meson-test-prereq

set --
if [ -n "$skipped" ]; then
    names=$(meson test -C "$folder" --no-rebuild --list | sed 's/.*://' |
        grep -vxE "precision [$skipped]|[$skipped]ggsvd3")
    while read -r name; do set -- "$@" "$name"; done <<NAMES
$names
NAMES
fi
meson test -C "$folder" --no-rebuild --print-errorlogs --timeout-multiplier 10 "$@"
