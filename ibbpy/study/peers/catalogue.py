"""The peers, under the names that a strategy's `solver` takes."""

from ibbpy.study.peers import ibexopt, ibexsolve, scip
from ibbpy.study.peers.peer import Peer

_COMMON = ("rel_eps", "abs_eps", "time_limit")

PEERS = {
    "scip": Peer(
        "optimize", scip.version, scip.solve, (*_COMMON, "node_limit", "memory_limit"), False
    ),
    "ibexopt": Peer("optimize", ibexopt.version, ibexopt.solve, (*_COMMON, "eps_h", "rigor"), True),
    "ibexsolve": Peer(
        "solve", ibexsolve.version, ibexsolve.solve, ("eps_x", "max_width", "time_limit"), True
    ),
}
