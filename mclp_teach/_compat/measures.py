"""Every instance that was pickled with format 1 names this module, and calls its source so."""

from mclp_teach.distance_sources import *
from mclp_teach.instance import Instance

Instance.__setstate__ = lambda self, state: vars(self).update(  # type: ignore[attr-defined]
    {key.replace("_measure", "distance_source"): state[key] for key in state}
)
