"""``python -m rsvdlapack`` shows the LAPACK, the Linnerud correlations and the gain in digits."""

import re
import sys

from commands import run

from rsvdlapack import show_config


def test_demo():
    output = run(sys.executable, "-W", "error", "-m", "rsvdlapack")
    assert show_config("dicts")["lapack_file"] in output
    assert "0.7956, 0.2006, 0.0726" in output
    true, found, naive = re.findall(r"(?: +\S+e[+-]\d+| +inf){3}$", output, re.MULTILINE)
    assert found.split() == true.split() != naive.split()
    ours, explicit = re.findall(r"([\d.]+) +([\d.]+) +[\d.]+$", output, re.MULTILINE)
    assert float(ours[0]) > float(explicit[0]) + 8
    assert float(ours[1]) > float(explicit[1]) + 2
