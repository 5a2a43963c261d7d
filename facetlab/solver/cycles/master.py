"""The master problem on cycles, (4.1) and (4.2) of Mahjoub (2017), as a pricer in SCIP's tree."""

from itertools import combinations
from typing import Any

import numpy as np
import pyscipopt as scip
from pyscipopt import SCIP_RESULT

from facetlab.enumeration.combinatorics import ring
from facetlab.solver.cycles.pricing import Cycle, exact_cycles, heuristic_cycles
from facetlab.solver.formulations.k_node_connected import most_cycles
from facetlab.solver.scip.callbacks import guarded
from facetlab.solver.task import Values


class CycleMaster(scip.Pricer):
    """It starts without cycles, and prices an infeasible LP by its Farkas multipliers.

    Branching is on the edges, which the pricing problem sees only through their duals.
    """

    def __init__(self, run: Any) -> None:
        self.run, solver, problem = run, run.solver, run.task.problem.source
        self.size, place = len(problem.nodes), problem.place
        self.known: set[frozenset[Any]] = set()
        self.pairs = {
            pair: solver.addCons(scip.Expr() >= 1, modifiable=True, separate=False)
            for pair in combinations(range(self.size), 2)
        }
        self.edges = {
            (place[u], place[v]): solver.addCons(
                most_cycles(self.size) * run.variables[x] >= 0, modifiable=True, separate=False
            )
            for (u, v), x in problem.x.variables.items()
        }
        # These would take the columns so far for all of them.
        for switch in (solver.setPresolve, solver.setSeparating, solver.setHeuristics):
            switch(scip.SCIP_PARAMSETTING.OFF)
        solver.setParam("conflict/enable", False)

    def pricerinit(self) -> None:
        for rows in (self.pairs, self.edges):
            rows |= {key: self.model.getTransformedCons(row) for key, row in rows.items()}

    @guarded(SCIP_RESULT.DIDNOTRUN)
    def pricerredcost(self) -> Any:
        return self._price(self.model.getDualsolLinear, self.run.values())

    @guarded(SCIP_RESULT.DIDNOTRUN)
    def pricerfarkas(self) -> Any:
        return self._price(self.model.getDualfarkasLinear, {})

    def _price(self, dual: Any, values: Values) -> Any:
        alpha, beta = np.zeros((self.size,) * 2), np.full((self.size,) * 2, np.inf)
        for matrix, rows in ((alpha, self.pairs), (beta, self.edges)):
            for (u, v), row in rows.items():
                matrix[u, v] = matrix[v, u] = max(dual(row), 0)
        # Cycles on the edges that the LP uses cost it nothing, so they are tried first.
        on_support = np.full_like(beta, np.inf)
        for (u, v), x in zip(self.edges, self.run.task.problem.column):
            if values.get(x, 0) > 0.1:
                on_support[u, v] = on_support[v, u] = beta[u, v]
        if any(sum(map(self._add, heuristic_cycles(alpha, b))) for b in (on_support, beta)):
            return SCIP_RESULT.SUCCESS
        if (cycles := exact_cycles(alpha, beta, self.run.stop)) is None:
            return SCIP_RESULT.DIDNOTRUN
        for cycle in cycles:
            self._add(cycle)
        return SCIP_RESULT.SUCCESS

    def _add(self, cycle: Cycle) -> bool:
        edges = frozenset((min(edge), max(edge)) for edge in ring(cycle))
        if edges in self.known:
            return False
        self.known.add(edges)
        self.run.task.columns += 1
        y = self.model.addVar(pricedVar=True)
        for pair in combinations(sorted(cycle), 2):
            self.model.addConsCoeff(self.pairs[pair], y, 1)
        for edge in edges:
            self.model.addConsCoeff(self.edges[edge], y, -1)
        return True
