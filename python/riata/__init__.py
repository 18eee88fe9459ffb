"""Reactive synthesis that explains and repairs unrealizable specifications, and builds a controller anyway.

>>> import riata
>>> spec = riata.Spec.from_formula("F G (guess <-> X coin)", inputs=["coin"], outputs=["guess"])
>>> riata.synth(spec, unbounded=True).verdict
'unrealizable'
>>> best = riata.approx(spec, k=3, n=4)
>>> best.satisfied, best.total, best.optimal
(15, 18, True)

Each command of `riata --help` is a function here, and each option a keyword argument. A result has the
fields of `--json` as attributes, prints as the command's summary, and draws itself in a notebook.
"""

import os

from . import _native
from ._commands import approx, build, check, explain, export, import_assignment, repair, report, review, simulate, sweep, synth, words
from ._diagnostics import Diagnostic
from ._errors import Error
from ._machine import Machine, Stepper, Transition
from ._records import Estimate, Failure, Guarantee, Lasso, Loss, RepairPart, Soft, Violations
from ._results import Build, Cell, Concession, Explanation, Outcome, Repair, Repairs, Simulation, Sweep
from ._review import Finding, Review
from ._saved import load, loads
from ._spec import Spec
from ._variables import Variable

# The BDD library would reserve a gigabyte of stack for each of its threads, which never get any work.
os.environ.setdefault("OXIDD_STACK_SIZE", "262144")

__version__ = _native.VERSION

__all__ = [
    "Build", "Cell", "Concession", "Diagnostic", "Error", "Estimate", "Explanation", "Failure", "Finding", "Guarantee", "Lasso", "Loss", "Machine", "Outcome", "Repair",
    "RepairPart", "Repairs", "Review", "Simulation", "Soft", "Spec", "Stepper", "Sweep", "Transition", "Variable", "Violations",
    "approx", "build", "check", "explain", "export", "import_assignment", "load", "loads", "repair", "report", "review", "simulate", "sweep", "synth", "words",
]  # fmt: skip
