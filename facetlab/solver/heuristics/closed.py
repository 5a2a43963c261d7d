"""A heuristic for every problem whose points are closed upward."""

from collections import defaultdict
from typing import Any

from facetlab.algebra.expressions import Inequality, Variable
from facetlab.solver.task import Ones, Task, Values


def repair_and_prune(task: Task, values: Values) -> Ones | None:
    """After Mahjoub (2017), section 3.1.3: round, add to each violated cut, then drop what can go."""

    def appeal(variable: Variable) -> tuple[float, Any]:
        return -values.get(variable, 0), task.costs.get(variable, 0)

    stop = task.request.stop
    ones = {v for v in task.problem.column if values.get(v, 0) > 0.5 or task.costs.get(v, 0) < 0}

    def lack(row: Inequality) -> Any:
        return row.violation({variable: 1 for variable in ones if variable in row.terms})

    violated = task.rows or [cut.inequality for cut in task.enforce(frozenset(ones), 5)]
    while violated:
        for row in violated:
            while lack(row) > 0:
                helpful = [v for v, c in row.terms.items() if c > 0 and v not in ones]
                if not helpful or row.sense != ">=" or stop():
                    return None
                ones.add(min(helpful, key=appeal))
        violated = [cut.inequality for cut in task.enforce(frozenset(ones), 5)]
    rows_at = defaultdict(list)
    for row in task.rows:
        for variable in ones.intersection(row.terms):
            rows_at[variable].append(row)
    for variable in sorted((v for v in task.costs if v in ones), key=appeal, reverse=True):
        if task.costs[variable] > 0 and not stop():
            ones.remove(variable)
            if any(lack(row) > 0 for row in rows_at[variable]) or not task.accepts(frozenset(ones)):
                ones.add(variable)
    return frozenset(ones)
