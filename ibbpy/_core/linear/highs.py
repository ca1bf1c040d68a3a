"""HiGHS, for the LPs that are too large for the dense simplex or that it fails on."""

import highspy
import numpy as np

from ibbpy._core.linear.simplex import Status

# A long solve is cut into slices, so that limits and Ctrl-C act between them.
SECONDS_PER_SLICE = 0.1

_STATUSES = {
    highspy.HighsModelStatus.kOptimal: Status.OPTIMAL,
    highspy.HighsModelStatus.kInfeasible: Status.INFEASIBLE,
    highspy.HighsModelStatus.kUnbounded: Status.UNBOUNDED,
    highspy.HighsModelStatus.kTimeLimit: Status.UNFINISHED,
}
Reply = tuple[Status, list[float], list[float]]


class HighsSolver:
    """Minimises cost . t subject to lower <= (t, A t) <= upper, warm-started between costs."""

    def __init__(self) -> None:
        self._highs = highspy.Highs()
        self._highs.setOptionValue("output_flag", False)
        self._highs.setOptionValue("presolve", "off")  # after presolve there may be no ray
        self._highs.setOptionValue("solver", "simplex")
        self._highs.setOptionValue("primal_feasibility_tolerance", 1e-10)
        self._highs.setOptionValue("dual_feasibility_tolerance", 1e-10)
        self._is_loaded = False
        self._seconds = SECONDS_PER_SLICE
        self._cost: list[float] | None = None
        self._iteration_limit = self._iterations_left = 0

    def load(
        self,
        starts: list[int],
        columns: list[int],
        values: list[float],
        lower: list[float],
        upper: list[float],
    ) -> None:
        lp = highspy.HighsLp()
        lp.num_row_ = len(starts) - 1
        lp.num_col_ = count = len(lower) - lp.num_row_
        lp.col_cost_ = np.zeros(count)
        lp.col_lower_, lp.row_lower_ = lower[:count], lower[count:]
        lp.col_upper_, lp.row_upper_ = upper[:count], upper[count:]
        lp.a_matrix_.format_ = highspy.MatrixFormat.kRowwise
        lp.a_matrix_.start_, lp.a_matrix_.index_, lp.a_matrix_.value_ = starts, columns, values
        self._is_loaded = self._highs.passModel(lp) != highspy.HighsStatus.kError
        self._cost, self._iteration_limit = None, 20 * len(lower) + 1000

    def solve(self, cost: list[float]) -> Reply:
        """The status, the point and the multipliers. UNFINISHED asks to be called again."""
        if not self._is_loaded:
            return Status.FAILED, [], []
        highs = self._highs
        if cost != self._cost:
            highs.changeColsCost(len(cost), np.arange(len(cost), dtype=np.int32), np.array(cost))
            self._cost, self._iterations_left = cost, self._iteration_limit
        highs.setOptionValue("simplex_iteration_limit", self._iterations_left)
        # HiGHS counts its time limit over all the runs of one object.
        highs.setOptionValue("time_limit", highs.getRunTime() + self._seconds)
        highs.run()
        status = _STATUSES.get(highs.getModelStatus(), Status.FAILED)
        if status == Status.UNFINISHED:
            iterations = max(0, highs.getInfo().simplex_iteration_count)
            self._iterations_left = max(0, self._iterations_left - iterations)
            if iterations == 0:  # the set-up alone takes longer than a slice
                self._seconds *= 2
        if status == Status.OPTIMAL:
            solution = highs.getSolution()
            return status, list(solution.col_value), list(solution.row_dual)
        if status == Status.INFEASIBLE:
            _, has_ray, ray = highs.getDualRay()
            return (status, [], list(ray)) if has_ray else (Status.FAILED, [], [])
        return status, [], []
