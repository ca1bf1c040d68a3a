"""The interval kernel: rounding, operations, their derivatives and their reverses."""
