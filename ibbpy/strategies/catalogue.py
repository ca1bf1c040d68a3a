"""The built-in components, under their names."""

from ibbpy._core.branch.bisector import LargestFirst, RoundRobin, SmearSum, SmearSumRelative
from ibbpy._core.branch.lsmear import LsmearMidpointGradient
from ibbpy._core.contract.contractor import Fixpoint
from ibbpy._core.contract.hc4 import Hc4
from ibbpy._core.contract.polytope_hull import PolytopeHull
from ibbpy._core.contract.shaving import Acid, ThreeBCid
from ibbpy._core.relax.affine import Affine
from ibbpy._core.relax.x_taylor import XTaylor
from ibbpy._core.search.selector import FeasibleDiving, LowerBound
from ibbpy._core.upper.finder import Midpoint
from ibbpy._core.upper.in_hc4 import InHc4
from ibbpy._core.upper.inner_polytope import InnerPolytope
from ibbpy.strategies import plugins
from ibbpy.strategies.parameters import Parameter, integer, real
from ibbpy.strategies.registry import Registry

contractors = Registry("contractor", plugins.Contractor)
relaxations = Registry("relaxation", plugins.Relaxation)
bisectors = Registry("bisector", plugins.Bisector)
selectors = Registry("selector", plugins.Selector)
finders = Registry("finder", plugins.Finder)


def _ratio(default: float) -> Parameter:
    return Parameter(default, real(0, below=1))


_SHAVING = {
    "of": Parameter([{"name": "hc4", "ratio": 0.1}], contractors._choose_all),
    "slices": Parameter(10, integer(1, 10_000)),
}

contractors._add("hc4", Hc4, ratio=_ratio(0.01))
contractors._add("3bcid", ThreeBCid, **_SHAVING)
contractors._add("acid", Acid, **_SHAVING, ratio=_ratio(0.005))
contractors._add(
    "polytope-hull",
    PolytopeHull,
    relaxations=Parameter(["x-taylor", "affine"], relaxations._choose_all),
    ratio=_ratio(0.01),
)
contractors._add(
    "fixpoint",
    Fixpoint,
    of=Parameter(["polytope-hull", "hc4"], contractors._choose_all),
    ratio=_ratio(0.2),
)

relaxations._add("x-taylor", XTaylor)
relaxations._add("affine", Affine)

bisectors._add("rr", RoundRobin)
bisectors._add("lf", LargestFirst)
bisectors._add("smearsum", SmearSum, "ssum")
bisectors._add("smearsumrel", SmearSumRelative, "ssr")
bisectors._add(
    "lsmear-mg",
    LsmearMidpointGradient,
    fallback=Parameter("smearsum", bisectors._choose),
    period=Parameter(0, integer(0, 10_000)),
)

selectors._add("lb", LowerBound, "minlb")
selectors._add("feasible-diving", FeasibleDiving, "fd")

finders._add("midpoint", Midpoint)
finders._add("in-hc4", InHc4)
finders._add("inner-polytope", InnerPolytope)
