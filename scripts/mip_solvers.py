"""MIP solvers behind one call: an LP file and a deadline go in, and a solution and a bound come out.

Each runs on one thread, without a log, until its gap is 0. Its package is imported only when it is called.
"""

import math
import time
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path


@dataclass(frozen=True)
class Result:
    """The best solution by column, which may be empty, and a value that no solution is below."""

    values: dict[str, float]
    bound: float


INFEASIBLE = Result({}, math.inf)


def seconds_until(deadline: float) -> float:
    return max(deadline - time.monotonic(), 0.0)


def highs(path: Path, deadline: float) -> Result:
    import highspy

    model = highspy.Highs()  # type: ignore[no-untyped-call]
    model.setOptionValue("output_flag", False)
    model.readModel(str(path))
    model.setOptionValue("threads", 1)
    model.setOptionValue("mip_rel_gap", 0.0)
    model.setOptionValue("time_limit", seconds_until(deadline))
    model.run()
    status, solution = model.getModelStatus(), model.getSolution()
    if status == highspy.HighsModelStatus.kInfeasible:
        return INFEASIBLE
    if status not in (highspy.HighsModelStatus.kOptimal, highspy.HighsModelStatus.kTimeLimit):
        raise SystemExit(f"HiGHS ended with {status}")
    values = dict(zip(model.getLp().col_names_, solution.col_value)) if solution.value_valid else {}
    return Result(values, model.getInfo().mip_dual_bound)


def gurobi(path: Path, deadline: float) -> Result:
    import gurobipy

    with gurobipy.Env(params={"OutputFlag": 0}) as env, gurobipy.read(str(path), env) as model:
        model.Params.Threads = 1
        model.Params.MIPGap = 0
        model.Params.TimeLimit = seconds_until(deadline)
        model.optimize()
        # Every column has bounds, so "infeasible or unbounded" is infeasible.
        if model.Status in (gurobipy.GRB.INFEASIBLE, gurobipy.GRB.INF_OR_UNBD):
            return INFEASIBLE
        if model.Status not in (gurobipy.GRB.OPTIMAL, gurobipy.GRB.TIME_LIMIT):
            raise SystemExit(f"Gurobi ended with the status {model.Status}")
        values = {column.VarName: column.X for column in model.getVars()} if model.SolCount else {}
        return Result(values, model.ObjBound)


def cplex(path: Path, deadline: float) -> Result:
    from cplex import Cplex

    with Cplex() as model:
        model.set_log_stream(None)
        model.set_results_stream(None)
        model.read(str(path))
        model.parameters.threads.set(1)
        model.parameters.mip.tolerances.mipgap.set(0)
        model.parameters.timelimit.set(seconds_until(deadline))
        model.solve()
        solution, codes = model.solution, model.solution.status
        if solution.get_status() in (codes.MIP_infeasible, codes.MIP_infeasible_or_unbounded):
            return INFEASIBLE
        stopped = (codes.MIP_time_limit_feasible, codes.MIP_time_limit_infeasible)
        if solution.get_status() not in (codes.MIP_optimal, codes.optimal_tolerance, *stopped):
            raise SystemExit(f"CPLEX ended with: {solution.get_status_string()}")
        values = dict(zip(model.variables.get_names(), solution.get_values())) if solution.is_primal_feasible() else {}
        return Result(values, solution.MIP.get_best_objective())


def xpress(path: Path, deadline: float) -> Result:
    from xpress import SolStatus, SolveStatus, problem

    model = problem()
    model.controls.outputlog = 0
    model.readProb(str(path))
    model.controls.threads = 1
    model.controls.miprelstop = 0
    model.controls.miprelcutoff = 0
    model.controls.mipaddcutoff = 0
    model.controls.timelimit = seconds_until(deadline)
    ending, status = model.optimize()
    if ending not in (SolveStatus.COMPLETED, SolveStatus.STOPPED):
        raise SystemExit(f"Xpress ended with {ending!r}")
    if status == SolStatus.INFEASIBLE:
        return INFEASIBLE
    names = [column.name for column in model.getVariable()]
    values = dict(zip(names, model.getSolution())) if status in (SolStatus.OPTIMAL, SolStatus.FEASIBLE) else {}
    # Until it has solved an LP its bound reads 0, and a lateness can be below that.
    has_bound = ending == SolveStatus.COMPLETED or model.attributes.bestbound != 0
    return Result(values, model.attributes.bestbound if has_bound else -math.inf)


SOLVERS: dict[str, Callable[[Path, float], Result]] = {call.__name__: call for call in (highs, gurobi, cplex, xpress)}
