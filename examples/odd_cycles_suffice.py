"""A false conjecture. K4 refutes it.

facetlab search examples/odd_cycles_suffice.py
"""

import facetlab as fl

conjecture = fl.Claim(
    "Bounds, edge and odd-cycle inequalities describe the stable set polytope.",
    graphs=fl.Graphs(max_nodes=6, connected=True),
    instances=fl.StableSet,
    asserts=fl.describes(fl.FAMILIES["bound"], fl.FAMILIES["edge"], fl.FAMILIES["odd-cycle"]),
)
