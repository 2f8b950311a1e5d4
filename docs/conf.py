"""Sphinx settings of the manual. Neither building nor reading it needs a network."""

import sys
from pathlib import Path

import rsvdlapack

ROOT = Path(__file__).resolve().parents[1]
sys.path[:0] = [str(ROOT / "docs" / "_tools"), str(ROOT / "tools")]

project = "rsvdlapack"
version = release = rsvdlapack.__version__

extensions = [
    "myst_parser",
    "sphinx.ext.autodoc",
    "numpydoc",
    "fortran_reference",
    "python_summary",
    "mathml",
]
myst_enable_extensions = ["dollarmath"]
myst_heading_anchors = 3
default_role = "literal"
smartquotes = False  # quotes mark option letters

autosummary_generate = False
autodoc_typehints = "none"
numpydoc_show_class_members = False

html_theme = "furo"
html_static_path = ["_static"]
html_css_files = ["tables.css"]
html_math_renderer = "mathml"
html_show_copyright = False
