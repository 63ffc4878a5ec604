"""Sets as bit vectors."""

import weakref

import numpy as np

from ..problems import Incidence, bits
from .kernels.packing import pack_complements

_packed: weakref.WeakKeyDictionary[Incidence, np.ndarray] = weakref.WeakKeyDictionary()


def complements(sets: Incidence) -> np.ndarray:
    """For each set, the vector of the elements it lacks. Kept, since each limit and each trial asks again."""
    if (vectors := _packed.get(sets)) is None:
        ones = bits.all_ones(sets.width)
        vectors = np.empty((len(sets), len(ones)), np.uint64)
        pack_complements(sets.starts, sets.members, ones, vectors)
        vectors.setflags(write=False)
        _packed[sets] = vectors
    return vectors
