"""Write the Fortran module and the C header of the drivers for ScaLAPACK."""

import argparse
from pathlib import Path

from bindings import c_functions, generic_interface, template
from declarations import LETTERS, distributed_routines


def main() -> None:
    """Write the two files."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--ilp64", action="store_true", help="use 64-bit integers")
    parser.add_argument("module", type=Path)
    parser.add_argument("header", type=Path)
    args = parser.parse_args()

    routines = distributed_routines()
    interfaces = "\n".join(map(generic_interface, routines))
    module = template("scalapack.f90").replace("int32", "int64" if args.ilp64 else "int32")
    args.module.write_text(module.replace("    ! @INTERFACES@\n", interfaces), encoding="utf-8")
    functions = "\n".join(c_functions(r, letter) for r in routines for letter in LETTERS)
    header = template("scalapack.h.in").replace("@FUNCTIONS@\n", functions)
    args.header.write_text(header, encoding="utf-8")


if __name__ == "__main__":
    main()
