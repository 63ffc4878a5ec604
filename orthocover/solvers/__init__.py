"""The solvers, a file each. Theorem numbers are those of "Faster algorithms for k-Orthogonal Vectors in low
dimension"."""

from .bounds import Bounds
from .brute_force import BruteForce
from .down_closure import DownClosure
from .meet_in_the_middle import MeetInTheMiddle
from .mip import MIP
from .pair_split import PairSplit
from .priced_search import PricedSearch
from .recursive import Recursive
from .representation import Representation
from .search import CoverSearch, Search
from .subset_dp import SubsetDP
from .zeta import CoverZeta, Zeta

SOLVERS = (
    Bounds(),
    Search(),
    CoverSearch(),
    PairSplit(),
    Zeta(),
    CoverZeta(),
    PricedSearch(),
    MIP(),
    SubsetDP(),
    DownClosure(),
    MeetInTheMiddle(),
    Representation(),
    Recursive(),
    BruteForce(),
)
