"""File formats, a file each, and generators of instances."""

from .cnf import CNF
from .course import COURSE
from .format import Fit, Format, Parsed, Reading
from .gr import GR
from .hgr import HGR
from .lp import LP
from .mps import MPS
from .native import JSON
from .npz import NPZ
from .opb import OPB
from .orlib import ORLIB
from .ov import OV
from .pred import PRED
from .rail import RAIL
from .sets import SETS
from .source import Source
from .steiner import STEINER
from .table import TABLE
from .wcnf import WCNF

FORMATS: dict[str, Format] = {}


def register(*formats: Format) -> None:
    for format in formats:
        if FORMATS.setdefault(format.name, format) is not format:
            raise ValueError(f"there is a format named {format.name} already")


register(ORLIB, RAIL, STEINER, COURSE, HGR, GR, SETS, TABLE, OV, NPZ, JSON, PRED, CNF, LP, MPS, WCNF, OPB)

__all__ = ["FORMATS", "Fit", "Format", "Parsed", "Reading", "Source", "register"]
