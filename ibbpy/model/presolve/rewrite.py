"""The steps of presolve, in their order."""

import copy
from collections.abc import Collection
from itertools import count

from ibbpy._core.tape.stopping import watched
from ibbpy.model.expression import Constraint, compare
from ibbpy.model.model import Model
from ibbpy.model.presolve.factoring import factor
from ibbpy.model.presolve.graph import Graph, Node
from ibbpy.model.presolve.naming import shared_nodes, terms_of_linear_subsystems
from ibbpy.model.presolve.sharing import share_subexpressions


def rewrite(model: Model, steps: Collection[str], adds_variables: bool) -> Model:
    """A new model over the same variables. Any auxiliary ones, and their equations, come last."""
    graph = Graph(model)
    if "cse" in steps:
        share_subexpressions(graph)
    chosen: list[Node] = []
    if adds_variables:
        chosen += shared_nodes(graph) if "cse" in steps else []
        chosen += terms_of_linear_subsystems(graph) if "linear" in steps else []
    result = copy.copy(model)
    names = (name for i in count(1) if (name := f"aux{i}") not in model._variables)
    graph.named = {node: result.var(next(names)) for node in dict.fromkeys(chosen)}
    if "factor" in steps:
        factor(graph)

    nodes = [*graph.roots, *graph.named]
    written = dict(zip(nodes, graph.expressions(nodes), strict=True))
    objective, *bodies = (graph.named.get(root, written[root]) for root in graph.roots)
    if model._objective is not None:
        result._objective = objective
    result._constraints = [
        (Constraint(body, old._lower, old._upper, old._strict), name)
        for body, (old, name) in watched(zip(bodies, model._constraints, strict=True))
    ]
    for node, variable in graph.named.items():
        result.add(compare(variable, "=", written[node]), name=variable.name)
    return result
