"""Keep the module names that stored pickles refer to."""

import sys

from ._bridge import call
from ._decompositions import results
from ._fits import gauss_markov, tls

FORMER_MODULES = {"_call": call, "_results": results, "_gauss_markov": gauss_markov, "_tls": tls}

for name, module in FORMER_MODULES.items():
    sys.modules[f"rsvdlapack.{name}"] = module
