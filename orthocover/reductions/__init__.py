"""The reductions, a file each. Theorem numbers are those of "Faster algorithms for k-Orthogonal Vectors in
low dimension"."""

from .complement import Complement
from .forget_bound import ForgetBound
from .guess_large_set import GuessLargeSet
from .neighbourhoods import Neighbourhoods
from .padding import Padding
from .presolve import Presolve
from .transpose import Transpose

REDUCTIONS = (
    Complement(),
    Padding(),
    GuessLargeSet(),
    ForgetBound(),
    Presolve(),
    Transpose(),
    Neighbourhoods(),
)
