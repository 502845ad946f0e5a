"""A minimum spanning tree of test rows that grows out of the training rows, by Borůvka's method.

All training rows count as one node, the root: a path that has reached one of them has arrived.
In each round, every group of linked test rows not yet joined to the root takes its shortest link
out. Searches go through k-d trees, so no matrix of distances is ever held.
"""

from dataclasses import dataclass

import numpy as np
from scipy.sparse import coo_array, csgraph
from scipy.spatial import KDTree

from arena.contracts import Floats, Indices

NEIGHBOURS = 8  # listed once per row; they settle all but isolated groups


def parents(points: Floats, to_root: Floats, q: float) -> Indices:
    """Each point's next step towards the root, which is numbered `len(points)`."""
    root = len(points)
    near, neighbours = KDTree(points).query(points, np.arange(min(NEIGHBOURS, root)) + 1, p=q)
    chosen: list[tuple[Indices, Indices, Floats]] = []
    groups = np.arange(root + 1)
    while (groups != groups[root]).any():
        links = _Links(groups[:root], to_root.copy(), np.full(root, root))
        loose = np.flatnonzero(groups != groups[root])
        foreign = np.where(groups[neighbours[loose]] != groups[loose, None], near[loose], np.inf)
        links.offer(loose, foreign.min(axis=1), neighbours[loose, foreign.argmin(axis=1)])
        # A row whose listed neighbours are all nearer than its group's best link may have a better.
        unsure = loose[near[loose, -1] < links.shortest_by_group()[groups[loose]]]
        _search_other_groups(points, unsure, links, q)

        by_length = loose[np.argsort(links.lengths[loose], kind="stable")]
        starts = by_length[np.unique(groups[by_length], return_index=True)[1]]
        chosen.append((starts, links.ends[starts], links.lengths[starts]))
        graph = _graph(chosen, root + 1)
        groups = csgraph.connected_components(graph, directed=False)[1]
    # Links of equal length can close a loop, which this opens.
    tree = csgraph.minimum_spanning_tree(graph)
    return csgraph.breadth_first_order(tree, root, directed=False)[1][:root].astype(np.int64)


@dataclass
class _Links:
    """Each point's shortest known link out of its group."""

    groups: Indices
    lengths: Floats
    ends: Indices

    def offer(self, starts: Indices, lengths: Floats, ends: Indices) -> None:
        shorter = lengths < self.lengths[starts]
        self.lengths[starts[shorter]] = lengths[shorter]
        self.ends[starts[shorter]] = ends[shorter]

    def shortest_by_group(self) -> Floats:
        shortest = np.full(self.groups.max() + 1, np.inf)
        np.minimum.at(shortest, self.groups, self.lengths)
        return shortest


def _search_other_groups(points: Floats, unsure: Indices, links: _Links, q: float) -> None:
    """Two groups' numbers differ in some bit, so a search per bit meets every other group."""
    if not len(unsure):
        return
    searching = np.unique(links.groups[unsure])
    number = np.where(np.isin(links.groups, searching), searching.searchsorted(links.groups), -1)
    searches = [(unsure, number < 0)]
    for bit in range((len(searching) - 1).bit_length()):
        side = np.where(number < 0, -1, number >> bit & 1)
        searches += [(unsure[side[unsure] == own], side == 1 - own) for own in (0, 1)]
    for starts, among in searches:
        if among.any():
            candidates = np.flatnonzero(among)
            tree = KDTree(points[candidates], balanced_tree=False)
            _search(tree, candidates, points, starts, links, q)


def _search(
    tree: KDTree, candidates: Indices, points: Floats, starts: Indices, links: _Links, q: float
) -> None:
    """Look no farther than each group's best link so far: far searches are the slow ones."""
    reach = links.shortest_by_group()[links.groups[starts]]
    octave = np.frexp(reach)[1]
    for each in np.unique(octave):
        batch = octave == each
        bound = reach[batch].max()
        lengths, found = tree.query(points[starts[batch]], p=q, distance_upper_bound=bound)
        links.offer(starts[batch], lengths, candidates.take(found, mode="clip"))


def _graph(chosen: list[tuple[Indices, Indices, Floats]], size: int) -> coo_array:
    """Weighted by rank from 1, because a sparse matrix reads a length of zero as no link."""
    starts, ends, lengths = (np.concatenate(part) for part in zip(*chosen, strict=True))
    ranks = np.unique(lengths, return_inverse=True)[1] + 1
    return coo_array((ranks, (starts.astype(np.int32), ends.astype(np.int32))), (size, size))
