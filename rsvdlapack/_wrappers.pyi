# For checking the source tree. The build writes the module itself, with every name.

from collections.abc import Callable
from typing import Any

__all__ = ["__getattr__"]

def __getattr__(name: str) -> Callable[..., Any]: ...
