"""Checks a plan with shapely and networkx alone."""

from collections import defaultdict

import networkx as nx
from shapely import wkb
from shapely.validation import make_valid


def assert_valid_on_map(layer, labels, districts, tolerance, population="pop", links=(), key="uid"):
    """`labels` are by id. Units count as joined where they touch, or by one of the `links`."""
    members, people = defaultdict(dict), defaultdict(float)
    for feature in layer.getFeatures():
        label = labels[feature[key]]
        members[label][feature[key]] = make_valid(wkb.loads(bytes(feature.geometry().asWkb())))
        people[label] += feature[population]
    assert len(members) == districts
    ideal = sum(people.values()) / districts
    assert max(abs(count / ideal - 1) for count in people.values()) <= tolerance + 1e-12
    for label, shapes in members.items():
        graph = nx.Graph([link for link in links if set(link) <= shapes.keys()])
        graph.add_nodes_from(shapes)
        graph.add_edges_from(_touching(shapes))
        assert nx.is_connected(graph), f"district {label} is in pieces"


def _touching(shapes):
    joined, open_boxes = nx.utils.UnionFind(), []
    for box, name in sorted((shape.bounds, name) for name, shape in shapes.items()):
        open_boxes = [each for each in open_boxes if each[0][2] >= box[0]]
        for (_, south, _, north), other in open_boxes:
            apart = south > box[3] or north < box[1] or joined[name] == joined[other]
            if not apart and shapes[name].intersects(shapes[other]):
                joined.union(name, other)
                yield name, other
        open_boxes.append((box, name))
