"""Which subexpressions are worth an auxiliary variable and an equation that defines it.

A definition must hold at every feasible point, so nothing that only a branch of chi uses gets one.
"""

from collections import defaultdict

from ibbpy.model.presolve.graph import Graph, Leaf, Node, Sum


def _is_compound(node: Node) -> bool:
    return not (isinstance(node, Leaf) or (isinstance(node, Sum) and len(node.terms) < 2))


def shared_nodes(graph: Graph) -> list[Node]:
    users = graph.users()
    needed = graph.nodes(with_branches=False)
    return [node for node in needed if users[node] > 1 and _is_compound(node)]


def terms_of_linear_subsystems(graph: Graph) -> list[Node]:
    """The nonlinear terms of the sums that have two terms in common with another sum.

    Propagation treats such sums one at a time. Named, they are linear rows, which can be combined.
    """
    sums = [node for node in graph.nodes(with_branches=False) if isinstance(node, Sum)]
    sums_with: defaultdict[Node, list[Sum]] = defaultdict(list)
    for total in sums:
        for term in total.terms:
            sums_with[term].append(total)
    chosen: list[Node] = []
    roots = set(graph.roots)
    for total in sums:
        terms = [term for term in total.terms if _is_compound(term)]
        if terms and _has_partner(total, sums_with):
            chosen += terms if total in roots else [*terms, total]
    return chosen


def _has_partner(total: Sum, sums_with: dict[Node, list[Sum]]) -> bool:
    """The sums of its commonest term are not gone through, since that term may be in all."""
    commonest = max(total.terms, key=lambda term: len(sums_with[term]))
    seen = set()
    for term in total.terms:
        for other in sums_with[term] if term is not commonest else ():
            if other is not total and (other in seen or commonest in other.terms):
                return True
            seen.add(other)
    return False
