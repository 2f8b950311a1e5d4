# For checking the source tree. The build writes the module itself.

from ._bridge.routine import Routine

INFO_CODES: dict[str, tuple[int, str]]
ROUTINES: dict[str, Routine]
