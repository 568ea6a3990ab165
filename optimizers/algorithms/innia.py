"""INNIA: NNIA with epsilon dominance in an Isomap embedding."""

from bisect import bisect_right
from dataclasses import dataclass

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import connected_components, dijkstra

from optimizers.algorithms.nnia import NNIA, NNIAParameters
from optimizers.core.parameters import parameter, size
from optimizers.core.population import Array, Indices
from optimizers.operators.crowding import least_crowded, normalised, squared_distances

_LANDMARKS = 20
_FINEST = 64  # divisions of the embedding's longest axis, for each point wanted


@dataclass(frozen=True)
class INNIAParameters(NNIAParameters):
    population: int = size(100, "most points in the dominant population", pairwise=True)
    clones: int | None = size(None, "clones a generation; by default population", pairwise=True)
    neighbours: int = parameter(8, "K: the points that each is joined to in the graph", low=1)


class INNIA(NNIA):
    """NNIA that thins its front by epsilon boxes laid along the front itself.

    "Improved epsilon dominance by Isomap", Journal of Software 22(10), 2011.

    Departures, beyond those of NNIA:
    - K and epsilon are illegible in the source. Epsilon is the least that fits the population.
    - Objectives are scaled to the front's extent first.
    - A graph that falls apart, as on a broken front, is joined across its shortest gaps.
    - Where the extreme points alone would overfill the population, crowding distance decides.
    """

    Parameters = INNIAParameters
    params: INNIAParameters

    def truncate(self, F: Array, count: int) -> Indices:
        extremes = np.union1d(F.argmin(axis=0), F.argmax(axis=0))  # algorithm 3
        if len(extremes) >= count:
            return least_crowded(F, count)
        Y = isomap(normalised(F), F.shape[1] - 1, self.params.neighbours)
        Y = (Y - Y.min(axis=0)) / max(np.ptp(Y, axis=0).max(), 1e-100)

        def kept(divisions: int) -> Indices:
            return np.union1d(box_keepers(Y * divisions), extremes)

        divisions = bisect_right(range(1, _FINEST * count), count, key=lambda k: len(kept(k)))
        return kept(divisions)


def box_keepers(Y: Array) -> Indices:
    """Algorithm 2: from each unit box that rows of Y (n, k) occupy, the row nearest its corner."""
    box = np.floor(Y)
    order = np.lexsort((((Y - box) ** 2).sum(axis=1), *box.T))
    box = box[order]
    return order[np.append(True, (box[1:] != box[:-1]).any(axis=1))]


def isomap(F: Array, dimensions: int, neighbours: int) -> Array:
    """Algorithm 1: coordinates (n, dimensions) that keep the distances along the front F.

    This is the landmark form that the paper adopts: classical scaling of a few points, from which
    the others are placed by their distances to those.
    """
    count = min(len(F), max(_LANDMARKS, 2 * dimensions))
    landmarks = F[:, 0].argsort()[np.linspace(0, len(F) - 1, count).astype(np.intp)]
    squares = dijkstra(_graph(F, neighbours), directed=False, indices=landmarks) ** 2
    squares -= squares[:, landmarks].mean(axis=1, keepdims=True)
    squares -= squares.mean(axis=0)
    values, vectors = np.linalg.eigh(-0.5 * squares[:, landmarks])
    values, vectors = values[::-1][:dimensions], vectors[:, ::-1][:, :dimensions]
    vectors = vectors * np.where(vectors[0] > 0, -1, 1)  # so that the boxes do not flip about
    real = values > 1e-9 * values[0]
    return -0.5 * squares.T @ (vectors * real / np.sqrt(np.where(real, values, 1)))


def _graph(F: Array, neighbours: int) -> csr_array:
    """Each point joined to its nearest few, and the pieces joined until there is one."""
    n = len(F)
    gaps = squared_distances(F)
    last = min(neighbours, n - 1)
    starts = np.arange(n).repeat(last + 1)
    ends = np.argpartition(gaps, last, axis=1)[:, : last + 1].ravel()
    while True:
        graph = csr_array((np.sqrt(gaps[starts, ends]), (starts, ends)), shape=(n, n))
        pieces, piece = connected_components(graph, directed=False)
        if pieces == 1:
            return graph
        across = np.where(piece[:, None] == piece, np.inf, gaps)
        order = np.lexsort((across.min(axis=1), piece))
        nearest = order[piece[order].searchsorted(np.arange(pieces))]
        starts, ends = np.append(starts, nearest), np.append(ends, across[nearest].argmin(axis=1))
