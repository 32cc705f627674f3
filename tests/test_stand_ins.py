import math

import networkx as nx
import pytest
from scipy.spatial.distance import cdist

import mclp_teach as mt
from mclp_teach.datasets import stand_ins


def test_a_sketch_of_true_straight_lines_recovers_them(city):
    bare = mt.Instance(city.distances, city.population)
    where = stand_ins.mappable(bare).geography
    assert cdist(where.demand_xy, where.site_xy) == pytest.approx(city.distances, abs=1e-4)
    assert bare.geography is None


def test_invented_roads_connect_everything_and_include_the_shortest_such_network(city):
    on_roads = stand_ins.with_invented_roads(city)
    assert (on_roads.distances >= city.distances - 1e-9).all()
    G, complete = on_roads.geography.graph, nx.from_numpy_array(city.distances)
    assert nx.is_connected(G)
    shortest = nx.minimum_spanning_tree(complete).size("weight")
    assert nx.minimum_spanning_tree(G, "length").size("length") == pytest.approx(shortest)
    assert G.number_of_edges() < 3 * 55


def test_closing_a_road_closes_every_lane_of_it_and_leaves_the_original(town):
    G = nx.MultiDiGraph(mt.datasets.millbrook_roads())
    G.add_edge("F", "H", length=4)
    lanes = mt.Instance.from_graph(G, {"F": 1, "H": 1}, ["F", "H"])
    flooded = stand_ins.without_roads(lanes, [("H", "F")])
    assert flooded.distances.tolist() == [[0, math.inf], [math.inf, 0]]
    assert lanes.geography.graph.number_of_edges("F", "H") == 2
