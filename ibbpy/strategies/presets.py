"""Whole strategies, under a name."""

from types import MappingProxyType
from typing import Any, NamedTuple


class Preset(NamedTuple):
    description: str
    options: dict[str, dict[str, Any]]  # by job


_CLASSIC = {
    "contractors": ["hc4", "acid", {"name": "fixpoint", "of": ["polytope-hull", "hc4"]}],
    "bisector": "lsmear-mg",
    "selector": "feasible-diving",
    "finders": ["in-hc4", "inner-polytope"],
    "provers": ["newton", "borsuk"],
}

_DEFAULT = _CLASSIC | {
    "bisector": {"name": "lsmear-mg", "fallback": "smearsumrel", "period": 4},
    "finders": [
        "lp-correction",
        # These two need no smoothness and no dense matrix, and cost little once they back off.
        {"name": "inner-polytope", "patience": 3},
        {"name": "in-hc4", "patience": 3},
        "local",  # last, since it costs the most
    ],
}

_CLASSIC_SOLVE = {
    "contractors": ["hc4", "acid", "newton", {"name": "fixpoint", "of": ["polytope-hull", "hc4"]}],
    "bisector": "smearsumrel",
    "selector": "dfs",
}

_DEFAULT_SOLVE = _CLASSIC_SOLVE

PRESETS = {
    "default": Preset(
        "The fastest strategy that we know.", {"optimize": _DEFAULT, "solve": _DEFAULT_SOLVE}
    ),
    "classic": Preset(
        "The pipelines of IbexOpt, as in Araya and Neveu (2017), and of IbexSolve.",
        {"optimize": _CLASSIC, "solve": _CLASSIC_SOLVE},
    ),
}

presets = MappingProxyType({name: preset.description for name, preset in PRESETS.items()})
