from ibbpy._core.interval.arith cimport ival


cdef struct Node:
    ival* box
    double bound        # no feasible point of the box has a smaller objective
    double priority     # for a selector that has an order of its own
    long long serial    # in order of creation
    int depth
    int last_split      # -1 at the root
    int position[2]     # in each of the heaps that hold it
    Node* next_free
