"""HiGHS, for the LPs that are too large for the dense simplex or that it fails on."""

from collections.abc import Callable

import highspy
import numpy as np

from ibbpy._core.linear.simplex import Status

_STATUSES = {
    highspy.HighsModelStatus.kOptimal: Status.OPTIMAL,
    highspy.HighsModelStatus.kInfeasible: Status.INFEASIBLE,
    highspy.HighsModelStatus.kUnbounded: Status.UNBOUNDED,
    highspy.HighsModelStatus.kInterrupt: Status.UNFINISHED,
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
        self._highs.setOptionValue("simplex_iteration_limit", 20 * len(lower) + 1000)

    def solve(self, cost: list[float], callback: Callable[..., None]) -> Reply:
        """The status, the point and the multipliers. `callback` may interrupt each iteration."""
        if not self._is_loaded:
            return Status.FAILED, [], []
        highs = self._highs
        highs.changeColsCost(len(cost), np.arange(len(cost), dtype=np.int32), np.array(cost))
        highs.setCallback(callback, None)
        highs.startCallback(highspy.cb.HighsCallbackType.kCallbackSimplexInterrupt)
        try:
            highs.run()
        finally:
            highs.setCallback(None, None)  # or HiGHS would keep the whole search alive
        status = _STATUSES.get(highs.getModelStatus(), Status.FAILED)
        if status == Status.OPTIMAL:
            solution = highs.getSolution()
            return status, list(solution.col_value), list(solution.row_dual)
        if status == Status.INFEASIBLE:
            _, has_ray, ray = highs.getDualRay()
            return (status, [], list(ray)) if has_ray else (Status.FAILED, [], [])
        return status, [], []
