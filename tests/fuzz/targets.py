"""What the fuzzer feeds to each reader. Anything but a result or an InputError is a fault."""

import hashlib
import json
import math
import re
import struct
import warnings
from contextlib import contextmanager, suppress
from functools import cache
from unittest.mock import patch

from support import nl_files
from support.data import EDGE_CASES, ROOT

import ibbpy as ib
from ibbpy import limits
from ibbpy.errors import InputError
from ibbpy.formats.minibex import expansion
from ibbpy.model.lowering import lower

EVERY_FORM = b"""constants n = 3; v[n] = (1; 2; 3); M[2][3] = ((1, 2, 3); (4, 5, 6)); e in <3, 1>;
  T[2][2][2] in [0, 1]; // a comment
function f(a, u[3]) s = u'*u; return (a*s, #4000000000000000); end
variables x in [-oo, pi]; w[2] in ([0, 1]; [inf(e), sup(e)]); p, q; /* another */
maximize sum(i=1:n, sum(j=1:i, v(j)*x^j)) + f(x, v)*w - chi(x, max(p, q, 1), atan2(p, 2));
constraints integer(p); M(:, 2:3)*w <= v(1:2); x in [0, 1e3];
  for i=1:2; s = T(1, i, 2) + w[i - 1]; sqrt(s)/ln(2) > -1.5e-3; end
end"""
STORED = ROOT / "tests" / "run" / "format-1"
RESUMED = [
    ("whole", ib.optimize, {"abs_eps": 1e-3}),
    ("parts", ib.optimize, {"abs_eps": 1e-3}),
    ("minimizers", ib.optimize, {"rigor": True, "all_minimizers": True}),
    ("roots", ib.solve, {}),
    ("curve", ib.solve, {"eps_x": 0.3}),
    ("disc", ib.solve, {"eps_x": 0.3}),
]
HEADING = b"ibbpy checkpoint 1\n"
UNSEALED = b"!"

_PIECE = re.compile(rb'"[^"]*"|[\d.]+(?:e-?\d+)?|\w+|\s+|.', re.DOTALL)
_WORDS = (
    b"0 1 2 -1 7 0.5 1e308 1e-320 1e999 -1e999 2000000000 18446744073709551616 1e9999 nan inf oo "
    b'null true [] {} "" ( ) , ; : ^ - \xff \xe2\x88\x92'
).split()
_DOUBLES = (0.0, -1.0, 0.5, 1.0, 2.0, 1e9, 1e308, -1e308, 5e-324, math.inf, -math.inf, math.nan)


@contextmanager
def low_limits():
    """So that short inputs reach the limits and the rehearsal, and none takes long."""
    with (
        patch.object(limits, "TERMS", limits.TERMS._replace(most=3000)),
        patch.object(limits, "VARIABLES", limits.VARIABLES._replace(most=300)),
        patch.object(limits, "NESTING", limits.NESTING._replace(most=100)),
        patch.object(expansion, "_TERMS_IN_EARNEST", 100),
        warnings.catch_warnings(action="ignore", category=ib.ModelWarning),
    ):
        yield


def mutated(data, rng):
    """Changes a word, a number or a double, which changes of single bytes seldom do well."""
    if rng.random() < 0.2 and len(data) >= 8:
        at = len(data) - 8 * rng.randint(1, len(data) // 8)
        return data[:at] + struct.pack("<d", rng.choice(_DOUBLES)) + data[at + 8 :]
    text, zero, rest = data.partition(b"\0")
    pieces = _PIECE.findall(text) or [b""]
    numbers = [i for i, piece in enumerate(pieces) if piece[:1].isdigit()]
    at = rng.choice(numbers) if numbers and rng.random() < 0.5 else rng.randrange(len(pieces))
    other = rng.randrange(len(pieces))
    pieces[at : at + rng.choice([0, 1, 1, 1])] = rng.choice(
        [[], [rng.choice(_WORDS)], [pieces[other]], pieces[other : other + rng.randint(2, 12)]]
    )
    return b"".join(pieces) + zero + rest


def _saved(path, data):
    path.unlink(missing_ok=True)  # some file systems flush a file that is written over
    path.write_bytes(data)
    return path


def _read_and_lower(path):
    with suppress(InputError):
        return lower(ib.read(path))


def minibex(data, folder):
    return _read_and_lower(_saved(folder / "model.mbx", data))


def nl(data, folder):
    return _read_and_lower(_saved(folder / "model.nl", data))


def checkpoint(data, folder):
    """The data are a digit that picks the model, the JSON, a zero, and the arrays. They get a right
    checksum, so that they reach the search. After UNSEALED, they are the file itself."""
    name, job, options = RESUMED[sum(data[:1]) % len(RESUMED)]
    text, _, arrays = data[1:].partition(b"\0")
    body = HEADING + arrays + text + len(HEADING + arrays).to_bytes(8, "little")
    contents = data[1:] if data.startswith(UNSEALED) else body + hashlib.sha256(body).digest()
    file = _saved(folder / "search.ckpt", contents)
    with suppress(InputError):
        result = job(_model(name), resume=file, checkpoint=file, node_limit=3, **options)
        return json.dumps(result.stats), repr(result), list(result.boxes or ())


@cache
def _model(name):
    return ib.read(STORED / f"{name}.mbx")


def _checkpoint_seeds():
    for number, (name, *_) in enumerate(RESUMED):
        data = (STORED / f"{name}.ckpt").read_bytes()
        start = int.from_bytes(data[-40:-32], "little")
        yield b"%d" % number + data[start:-40] + b"\0" + data[len(HEADING) : start]
    yield UNSEALED + (STORED / "roots.ckpt").read_bytes()


SEEDS = {
    minibex: [EVERY_FORM, *(path.read_bytes() for path in sorted(EDGE_CASES.glob("*.mbx")))],
    nl: [nl_files.as_text(), nl_files.as_binary("<"), nl_files.as_binary(">")],
    checkpoint: list(_checkpoint_seeds()),
}
