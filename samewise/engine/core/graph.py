"""A sparse, undirected, weighted graph as adjacency lists that can grow in place."""

from typing import NamedTuple

import numpy as np

from samewise.engine.core.arrays import Floats, Indices, Ints, with_room
from samewise.engine.core.jit import kernel


class Graph(NamedTuple):
    """Item `u` has the edges `begin[u]:end[u]` of `neighbour` and `weight`. Each edge is listed twice."""

    begin: Indices
    end: Indices
    neighbour: Indices
    weight: Floats


class GrowingGraph:
    """Appends edges and changes their weights at a cost that follows the change, not the graph."""

    def __init__(self, item_count: int) -> None:
        begin, end = np.zeros((2, item_count), np.uint32)
        self.graph = Graph(begin, end, np.zeros(0, np.uint32), np.zeros(0))
        self.edge_count = 0
        self._limit = np.zeros(item_count, np.uint32)
        self._used = 0
        # For each edge, its two items and its offset in the list of each.
        self._items = np.zeros((0, 2), np.uint32)
        self._offsets = np.zeros((0, 2), np.uint32)

    def append(self, left: Ints, right: Ints) -> None:
        """Add edges of weight 0, which are numbered in the order in which they come."""
        new = slice(self.edge_count, self.edge_count + len(left))
        self.edge_count = new.stop
        self._items, self._offsets = with_room(self._items, new.stop), with_room(self._offsets, new.stop)
        self._items[new] = np.column_stack([left, right])
        self._make_room(np.bincount(self._items[new].ravel(), minlength=len(self._limit)))
        _append(self.graph, self._items[new], self._offsets[new])

    def reweigh(self, edges: Ints, weights: Floats) -> Floats:
        """Set the weights of the edges with these numbers. Return each item's summed size of change."""
        changes = np.zeros(len(self._limit))
        _reweigh(self.graph, self._items, self._offsets, edges, weights, changes)
        return changes

    def _make_room(self, arriving: Ints) -> None:
        """Move each list that would overflow to the end of the arrays, with as much again to spare."""
        begin, end, neighbour, weight = self.graph
        crowded = np.flatnonzero(end + arriving > self._limit)
        room = 2 * (end - begin)[crowded] + arriving[crowded]
        limits = self._used + np.cumsum(room)
        self._used += int(room.sum())
        self._limit[crowded] = limits
        self.graph = Graph(begin, end, with_room(neighbour, self._used), with_room(weight, self._used))
        _move_lists(self.graph, crowded, limits - room)


@kernel
def _move_lists(graph: Graph, items: Ints, new_begins: Ints) -> None:
    for index in range(len(items)):
        item, position = items[index], new_begins[index]
        for edge in range(graph.begin[item], graph.end[item]):
            graph.neighbour[position] = graph.neighbour[edge]
            graph.weight[position] = graph.weight[edge]
            position += 1
        graph.begin[item], graph.end[item] = new_begins[index], position


@kernel
def _append(graph: Graph, items: Indices, offsets: Indices) -> None:
    for edge in range(len(items)):
        for side in range(2):
            item = items[edge, side]
            position = graph.end[item]
            graph.neighbour[position] = items[edge, 1 - side]
            graph.weight[position] = 0
            offsets[edge, side] = position - graph.begin[item]
            graph.end[item] = position + 1


@kernel
def _reweigh(
    graph: Graph, items: Indices, offsets: Indices, edges: Ints, weights: Floats, changes: Floats
) -> None:
    for index, edge in enumerate(edges):
        for side in range(2):
            position = graph.begin[items[edge, side]] + offsets[edge, side]
            changes[items[edge, side]] += abs(weights[index] - graph.weight[position])
            graph.weight[position] = weights[index]
