"""From sparse rows to bit vectors."""

import numpy as np

from .intrinsics import bit
from .loader import kernel


@kernel
def pack_complements(starts: np.ndarray, members: np.ndarray, ones: np.ndarray, vectors: np.ndarray) -> None:
    """Make each vector `ones` without the members of its row."""
    words = len(ones)
    for row in range(len(vectors)):
        entry, end = starts[row], starts[row + 1]
        for word in range(words):
            held = np.uint64(0)
            while entry < end and members[np.uint64(entry)] >> 6 == word:
                held |= bit(members[np.uint64(entry)])
                entry += 1
            vectors[row, word] = ones[word] & ~held
