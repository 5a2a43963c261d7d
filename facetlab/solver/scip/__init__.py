"""SCIP's tree, for variables of every kind. It is imported only when it is needed."""
