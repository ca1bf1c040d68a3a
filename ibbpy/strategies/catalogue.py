"""The built-in components, under their names."""

from ibbpy._core.branch import lsmear, smear
from ibbpy._core.branch.bisector import LargestFirst, RoundRobin
from ibbpy._core.branch.violation_transfer import ViolationTransfer
from ibbpy._core.contract.contractor import Fixpoint
from ibbpy._core.contract.hc4 import Hc4
from ibbpy._core.contract.newton import HansenSengupta, Krawczyk
from ibbpy._core.contract.polytope_hull import PolytopeHull
from ibbpy._core.contract.shaving import Acid, ThreeBCid
from ibbpy._core.prove.prover import Borsuk, Newton
from ibbpy._core.relax.affine import Affine
from ibbpy._core.relax.x_taylor import XTaylor
from ibbpy._core.search import criteria, traversals
from ibbpy._core.search.spread import Spread
from ibbpy._core.upper.abs_taylor import AbsTaylor
from ibbpy._core.upper.finder import CORRECTION_STEPS, Midpoint
from ibbpy._core.upper.in_hc4 import InHc4
from ibbpy._core.upper.inner_polytope import InnerPolytope
from ibbpy._core.upper.local import Local
from ibbpy._core.upper.lp_correction import LpCorrection
from ibbpy.strategies import plugins
from ibbpy.strategies.parameters import Parameter, integer, probability, real
from ibbpy.strategies.registry import Registry

contractors = Registry("contractor", plugins.Contractor)
relaxations = Registry("relaxation", plugins.Relaxation)
bisectors = Registry("bisector", plugins.Bisector)
selectors = Registry("selector", plugins.Selector)
finders = Registry("finder", plugins.Finder)
provers = Registry("prover", None)


def _ratio(default: float) -> Parameter:
    return Parameter(default, real(0, below=1))


_RELAXATIONS = Parameter(["x-taylor", "affine"], relaxations._choose_all)
_SHAVING = {
    "of": Parameter([{"name": "hc4", "ratio": 0.1}], contractors._choose_all),
    "slices": Parameter(10, integer(1, 10_000)),
}

contractors._add("hc4", Hc4, ratio=_ratio(0.01))
contractors._add("3bcid", ThreeBCid, **_SHAVING)
contractors._add("acid", Acid, **_SHAVING, ratio=_ratio(0.005))
contractors._add("newton", HansenSengupta, ratio=_ratio(0.2))
contractors._add("krawczyk", Krawczyk, ratio=_ratio(0.2))
contractors._add("polytope-hull", PolytopeHull, relaxations=_RELAXATIONS, ratio=_ratio(0.01))
contractors._add(
    "fixpoint",
    Fixpoint,
    of=Parameter(["polytope-hull", "hc4"], contractors._choose_all),
    ratio=_ratio(0.2),
)

relaxations._add("x-taylor", XTaylor)
relaxations._add("affine", Affine)

_LSMEAR = {
    "fallback": Parameter("smearsum", bisectors._choose),
    "period": Parameter(0, integer(0, 10_000)),
}
_RELAXED = _LSMEAR | {"relaxations": _RELAXATIONS}
_FAIRNESS = {"least_smear": _ratio(0.1)}

bisectors._add("rr", RoundRobin)
bisectors._add("lf", LargestFirst)
bisectors._add("smearsum", smear.SmearSum, "ssum")
bisectors._add("smearmax", smear.SmearMax, "smax")
bisectors._add("smearsumrel", smear.SmearSumRelative, "ssr")
bisectors._add("smearsum-active", smear.SmearSumActive, "ssum-active")
bisectors._add("lsmear", lsmear.Lsmear, **_LSMEAR)
bisectors._add("lsmear-mg", lsmear.LsmearMidpointGradient, **_LSMEAR)
bisectors._add("lsmear-li", lsmear.LsmearLinearImpact, **_LSMEAR, **_FAIRNESS)
bisectors._add("lsmear-lr", lsmear.LsmearLinearRelaxation, **_RELAXED)
bisectors._add("lsmear-lri", lsmear.LsmearLinearRelaxationImpact, **_RELAXED, **_FAIRNESS)
bisectors._add("violation-transfer", ViolationTransfer, **_RELAXED, **_FAIRNESS)
bisectors._add("look-back", smear.LookBack)

_EVEN_ODDS = Parameter(0.5, probability)

selectors._add("lb", traversals.LowerBound, "minlb")
selectors._add("ub", criteria.UpperBound)
selectors._add("lb+ub", criteria.SumOfBounds)
selectors._add("lbvub", criteria.LbOrUb, "lbvub1", probability=_EVEN_ODDS)
selectors._add("lbvub0", criteria.LbOrUnbiasedUb, probability=_EVEN_ODDS)
selectors._add("lbvfub", criteria.LbOrFeasibleUb, probability=_EVEN_ODDS)
selectors._add("lbvmid", criteria.LbOrMidpoint, probability=_EVEN_ODDS)
selectors._add("lbvc3", criteria.LbOrC3, probability=_EVEN_ODDS)
selectors._add("lbvc5", criteria.LbOrC5, probability=_EVEN_ODDS)
selectors._add("lbvc7", criteria.LbOrC7, probability=_EVEN_ODDS)
selectors._add("c3", criteria.C3)
selectors._add("c5", criteria.C5)
selectors._add("c7", criteria.C7)
selectors._add("feasible-diving", traversals.FeasibleDiving, "fd")
selectors._add("kbfs", traversals.KBestFirst, k=Parameter(8, integer(1, 10**9)))
selectors._add("dfs", traversals.DepthFirst)
selectors._add("bfs", traversals.BreadthFirst)
selectors._add("spread", Spread)


def _patience(default: int) -> Parameter:
    return Parameter(default, integer(0, 10**9))


_STEPS = Parameter(CORRECTION_STEPS, integer(0, 10_000))

finders._add("midpoint", Midpoint, patience=_patience(0))
finders._add("in-hc4", InHc4, patience=_patience(0))
finders._add("inner-polytope", InnerPolytope, patience=_patience(0))
finders._add("abs-taylor", AbsTaylor, patience=_patience(0))
finders._add(
    "lp-correction", LpCorrection, steps=_STEPS, patience=_patience(20), relaxations=_RELAXATIONS
)
finders._add(
    "local",
    Local,
    starts=Parameter(5, integer(1, 10**9)),
    iterations=Parameter(100, integer(1, 10**9)),
    steps=_STEPS,
    patience=_patience(1),
)

provers._add("newton", Newton)
provers._add("borsuk", Borsuk)
