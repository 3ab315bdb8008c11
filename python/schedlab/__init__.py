"""A laboratory for scheduling approximation algorithms, in which every number is checked.

Write your algorithm as a function from an `Instance` to an order of its jobs. Its schedules then pass the same
checker as those of the built-in algorithms.

>>> import schedlab
>>> def shortest_first(instance):
...     return sorted(range(len(instance.jobs)), key=lambda j: instance.jobs[j].p)
>>> jobs = [schedlab.Job(p=3, w=6), schedlab.Job(p=1)]
>>> run = schedlab.solve(schedlab.Instance("sum-wc", jobs), shortest_first)
>>> run.objective, run.optimum
(Fraction(25, 1), Fraction(22, 1))
"""

import sys
from pathlib import Path

from . import _native
from ._experiments import check_claims, hunt, prove, report, solve, sweep
from ._folders import Comparison, Figure, History, Table, Verification, compare, history, plot, table, verify
from ._functions import Algorithm
from ._instances import check, generate, read, read_all
from ._model import Instance, Job, Placement, Supply
from ._native import Error
from ._results import CheckedClaim, Proof, Results, Run, WorstCase

__version__ = _native.VERSION
__all__ = [
    "Algorithm",
    "CheckedClaim",
    "Comparison",
    "Error",
    "Figure",
    "History",
    "Instance",
    "Job",
    "Placement",
    "Proof",
    "Results",
    "Run",
    "Supply",
    "Table",
    "Verification",
    "WorstCase",
    "check",
    "check_claims",
    "compare",
    "generate",
    "history",
    "hunt",
    "plot",
    "prove",
    "read",
    "read_all",
    "report",
    "solve",
    "sweep",
    "table",
    "verify",
]

_native.set_up(Path(_native.__file__), sys.executable or None)
