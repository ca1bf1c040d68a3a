"""One small .nl file that has every kind of segment, in each form."""

import struct

HEADER = """{form}3 1 1 0
 3 2 1 1 1
 2 1
 0 0
 2 2 2
 0 0 {order} 1
 {discrete}
 2 1
 0 0
 1 0 0 0 0
"""
# d = 2 x0 + sin(x1);  1 <= d^2 + 3 x2 <= 50;  x0 x1 - x2 = 4;  maximise 5 d + x0 + 7 - x2
RECORDS = [
    ("S", 0, 1, "priority"), (0, 9),
    ("V", 3, 1, 0), (0, 2.0), ("o", 41), ("v", 1),
    ("C", 0), ("o", 5), ("v", 3), ("n", 2.0),
    ("C", 1), ("o", 2), ("v", 0), ("v", 1),
    ("O", 0, 1), ("o", 54), (3,), ("o", 2), ("n", 5.0), ("v", 3), ("v", 0), ("l", 7),
    ("d", 1), (0, 0.5), ("x", 1), (1, 0.25),
    ("r",), ("0", 1.0, 50.0), ("4", 4.0),
    ("b",), ("0", 0.1, 3.0), ("2", -1.0), ("3",),
    ("k", 2), (1,), (2,),
    ("J", 0, 1), (2, 3.0), ("J", 1, 1), (2, -1.0), ("G", 0, 1), (2, -1.0),
]  # fmt: skip


def as_text(records=RECORDS, discrete="0 0 0 0 0"):
    lines = []
    for first, *rest in records:
        glue = "" if str(first).isalpha() else " "
        lines.append(f"{first}{glue}{' '.join(map(str, rest))}\t# a comment\n")
    return (HEADER.format(form="g", order=0, discrete=discrete) + "".join(lines)).encode()


def as_binary(order):
    def packed(field):
        if isinstance(field, str):
            return packed(len(field)) * (len(field) > 1) + field.encode()
        return struct.pack(order + ("d" if isinstance(field, float) else "i"), field)

    header = HEADER.format(form="b", order=1 if order == "<" else 2, discrete="0 0 0 0 0")
    return header.encode() + b"".join(packed(field) for record in RECORDS for field in record)
