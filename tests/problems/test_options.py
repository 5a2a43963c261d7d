"""Options are declared once, and serve users' classes too."""

import networkx as nx
import pytest

import facetlab as fl
from facetlab.errors import InputError
from facetlab.models.parameters.makers import parameters
from facetlab.models.parts import parts_of
from facetlab.problems import PROBLEMS
from facetlab.problems.arguments import arguments_of, build
from facetlab.problems.options import Option, options_text, own_option


def test_each_parameter_of_a_built_in_problem_is_declared():
    for kind in PROBLEMS.values():
        for name in parameters(kind).keys() - {"graph"}:
            assert kind in own_option(kind, name).problems
    assert [option.name for option in parts_of(Option, fl.LotSizing([1]))] == ["demands"]


def test_a_flag_and_a_setting_read_alike():
    texts = {"weights": "1/2,-2,3", "capacity": "2"}
    assert options_text(build(fl.Knapsack, None, texts)) == texts
    assert options_text(build(fl.Knapsack, None, {}, texts)) == texts
    texts, path = {"k": "1", "hops": "2", "demands": "0-2"}, nx.path_graph(3)
    assert options_text(build(fl.HopConstrained, path, {}, texts)) == texts


def test_a_shared_flag_gives_a_users_function_what_fits():
    assert arguments_of(lambda demands: 0, None, {"demands": "2,3"}, {}) == {"demands": [2, 3]}
    assert arguments_of(lambda demands: 0, None, {"demands": "2-3"}, {}) == {"demands": [(2, 3)]}
    with pytest.raises(InputError, match="as in 0-1"):
        arguments_of(lambda graph, demands: 0, nx.path_graph(4), {"demands": "2,3"}, {})


def test_a_users_values_are_written_only_where_they_fit():
    class Mine(fl.Model):
        def __init__(self, terminals, weights, rhs):
            super().__init__()
            self.terminals, self.weights, self.rhs = terminals, weights, rhs

    assert options_text(Mine({10, 9}, {0: 5}, 3)) == {"terminals": "9,10"}
