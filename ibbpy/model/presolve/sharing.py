"""Common subexpressions inside sums and products (Araya, Neveu and Trombettoni, 2008).

Sums share a part up to a factor: x + y + z and 2x + 2y - w both use x + y.
"""

from collections import defaultdict, deque
from fractions import Fraction

from ibbpy._core.tape.stopping import check_stop, watched
from ibbpy.model.constants import ONE, ZERO, Number, add
from ibbpy.model.presolve.graph import Graph, Node, Product, Sum

# Comparing all pairs of dense rows is cubic, so the search ends after this many terms.
MOST_WORK = 500_000

Host = Sum | Product


def share_subexpressions(graph: Graph) -> None:
    nodes = graph.nodes()
    for kind in (Product, Sum):
        _Sharing([node for node in nodes if isinstance(node, kind)]).run()


def _ratio(host: Host, weight: Number, other: Number) -> Fraction | None:
    """The factor between two weights. Equal powers are the only ones that products can share."""
    if weight == other:
        return None if weight == 0 else ONE
    if isinstance(host, Sum) and isinstance(weight, Fraction) and isinstance(other, Fraction):
        return other / weight if weight and other else None
    return None


class _Sharing:
    def __init__(self, hosts: list[Host]) -> None:
        self._pending, self._work = deque(hosts), 0
        self._hosts_of: defaultdict[Node, dict[Host, None]] = defaultdict(dict)
        for host in hosts:
            self._index(host)

    def run(self) -> None:
        """Greedily takes out the longest part that a node has in common with another."""
        while self._pending and self._work < MOST_WORK:
            check_stop()
            host = self._pending.popleft()
            matches = self._matches(host, host.terms)
            part = max(matches.values(), key=len, default=[])
            if len(part) > 1:
                self._extract(host, part)

    def _index(self, host: Host) -> None:
        for term in watched(host.terms):
            self._hosts_of[term][host] = None

    def _matches(
        self, host: Host, terms: dict[Node, Number]
    ) -> dict[tuple[Host, Fraction], list[Node]]:
        """For each other node and factor, the terms that it has with that factor."""
        matches = defaultdict(list)
        for term, weight in terms.items():
            self._work += len(self._hosts_of[term])
            for other in watched(self._hosts_of[term]):
                if other is not host and (ratio := _ratio(host, weight, other.terms[term])):
                    matches[other, ratio].append(term)
        return matches

    def _extract(self, host: Host, part: list[Node]) -> None:
        terms = {term: host.terms[term] for term in part}
        holders = {host: ONE} | {
            other: ratio
            for (other, ratio), found in self._matches(host, terms).items()
            if len(found) == len(part)
        }
        shared = next((holder for holder in holders if _is_only(holder, part)), None)
        if shared is None:
            shared = type(host)(terms)
            self._index(shared)
            self._pending.append(shared)
        scale = holders.pop(shared, ONE)
        for holder, ratio in watched(holders.items()):
            for term in part:
                del holder.terms[term], self._hosts_of[term][holder]
            holder.terms[shared] = add(holder.terms.get(shared, ZERO), ratio / scale)
            self._hosts_of[shared][holder] = None
        self._pending.append(host)


def _is_only(host: Host, part: list[Node]) -> bool:
    return len(host.terms) == len(part) and (isinstance(host, Product) or host.constant == 0)
