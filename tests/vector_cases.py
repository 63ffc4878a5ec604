"""k-OV instances too large to exhaust in Python, with known answers."""

import numpy as np

import orthocover as oc


def of_weight(random, n, d, ones):
    return random.permuted(np.tile(np.arange(d) < ones, (n, 1)), axis=1)


def blocked(random, n, d, weights):
    """Families of these weights with no orthogonal tuple: all vectors have coordinate 0."""
    return [np.insert(of_weight(random, n, d - 1, ones - 1), 0, True, axis=1) for ones in weights]


def one_pair(seed, n, d, p, q):
    """Vectors of p and of q ones, and their only orthogonal pair."""
    random = np.random.default_rng(seed)
    a, b = blocked(random, n, d, (p, q))
    i, j = random.integers(n, size=2).tolist()
    a[i] = np.isin(np.arange(d), range(1, p + 1))
    b[np.flatnonzero(~(b & a[i]).any(axis=1))] = np.arange(d) < q
    b[j] = np.isin(np.arange(d), [0, *range(p + 1, p + q)])
    order = random.permutation(d)
    return oc.KOV([a[:, order], b[:, order]]), [i, j]


def orthogonal_pairs(a, b):
    return int((a.astype(np.float32) @ b.astype(np.float32).T == 0).sum())
