from ibbpy._core.interval.arith cimport ival


cdef enum:
    TICKET_COUNT = 4


# With these, components find again what they made for an ancestor of a node. 0 is no ticket.
cdef struct Tickets:
    unsigned int held[TICKET_COUNT]


cdef struct Node:
    ival* box
    double bound        # no feasible point of the box has a smaller objective
    double priority     # for a selector that has an order of its own
    double feasibility  # for a selector that estimates it
    double cut          # where `next_split` is to be cut
    int next_split      # set only by a search that plans each split while the LP is at hand
    unsigned int last_find  # the number of the latest improvement made here or above, or 0
    unsigned int serial     # in order of creation; it only breaks ties, so it may wrap
    int depth
    int last_split      # -1 at the root
    int position[2]     # in each of the heaps that hold it
    bint is_favoured    # it goes before all others, whatever their priority
    Tickets tickets
    Node* next_free
