"""The solvers, a file each. Theorem numbers are those of "Faster algorithms for k-Orthogonal Vectors in low
dimension"."""

from .brute_force import BruteForce
from .subset_dp import SubsetDP

SOLVERS = (
    SubsetDP(),
    BruteForce(),
)
