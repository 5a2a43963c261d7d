"""Branch-cut-and-price on cycles, for 2-node-connected subgraphs."""
