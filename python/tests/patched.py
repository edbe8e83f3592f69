"""A pytest plugin that puts flowd's functions in the place of NetworkX's and SciPy's."""
import networkx
import scipy.optimize

import flowd

for name in flowd.__all__:
    for library in (networkx, networkx.algorithms.flow, scipy.optimize):
        if hasattr(library, name):
            setattr(library, name, getattr(flowd, name))
