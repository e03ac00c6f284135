"""Ties states by decision trees under the minimum description length rule, and fits the leaves."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

import numpy as np

from paluku.voice_file import Gaussians, Layer, Question, Trees
from paluku_trainer import growth
from paluku_trainer.arrays import Floats, Integers
from paluku_trainer.executor import Executor
from paluku_trainer.lookup import find_leaves
from paluku_trainer.statistics import Model, Store, split, sum_by_index

_MOST_LEAVES = 4000  # in one tree; five stay within the voice format's limit
_LEAST_LEAF_WEIGHT = {"duration": 8.0, "spectrum": 20.0, "pitch": 20.0, "excitation": 20.0}
_PRIOR_WEIGHT = {"duration": 2.0, "spectrum": 6.0, "pitch": 6.0, "excitation": 6.0}
_LEAST_DURATION_VARIANCE = 0.4  # in frames squared


def variance_floors(total: Floats, part: str, windows: int, share: float) -> Floats:
    """A share of the variance of all the data, from its row of statistics."""
    counts, sums, squares = split(total, windows)
    if part == "duration":
        return np.full(len(sums), _LEAST_DURATION_VARIANCE)
    counts = np.maximum(counts, 1e-3)
    floors: Floats = np.maximum(share * (squares / counts - (sums / counts) ** 2), 1e-9)
    return floors


def cluster(
    store: Store,
    rows: Integers,
    states: int,
    questions: Sequence[Question],
    penalties: Mapping[str, float],
    floor_share: float,
    executor: Executor,
) -> Model:
    """Clusters the parts that `penalties` names. A larger one gives smaller trees."""
    jobs = [(p, tree) for p in penalties for tree in range(1 if p == "duration" else states)]
    shared = store, rows, questions, penalties, floor_share
    grown = list(executor.map(_grow_tree, jobs, shared=shared, description="Clustering"))
    trees, sums = {}, {}
    for part in penalties:
        own = [result for job, result in zip(jobs, grown, strict=True) if job[0] == part]
        trees[part] = growth.join([tree for tree, _ in own])
        sums[part] = np.vstack([leaf_sums for _, leaf_sums in own])
    return estimate(trees, sums, store.window_counts, floor_share)


def _grow_tree(
    shared: tuple[Store, Integers, Sequence[Question], Mapping[str, float], float],
    job: tuple[str, int],
) -> tuple[Trees, Floats]:
    store, rows, questions, penalties, floor_share = shared
    part, state = job
    statistics = store.read(part, state)
    total = statistics.sum(axis=0, dtype=np.float64)
    floors = variance_floors(total, part, store.window_counts[part], floor_share)
    criterion = growth.Criterion(
        store.window_counts[part],
        floors,
        multi_space=part == "pitch",
        least_weight=_LEAST_LEAF_WEIGHT[part],
    )
    # A leaf costs half the log of the data's size for each parameter: means, variances, weight.
    description_length = 0.5 * (2 * len(floors) + criterion.multi_space) * np.log(total[0])
    best_split = growth.splitter(rows, statistics, questions, criterion)
    tree = growth.grow(rows, best_split, penalties[part] * description_length, _MOST_LEAVES)
    return tree, sum_by_index(find_leaves(tree, rows), statistics, len(tree.nodes) + 1)


def trees_of(model: Model) -> dict[str, Trees]:
    return {name: part.means[0].trees for name, part in model.parts.items() if part.means[0].trees}


def estimate(
    trees: Mapping[str, Trees],
    leaf_sums: Mapping[str, Floats],
    window_counts: Mapping[str, int],
    floor_share: float,
) -> Model:
    """The maximisation step."""
    parts = {}
    for part, sums in leaf_sums.items():
        counts, first, second = split(sums, window_counts[part])
        overall = first.sum(axis=0) / np.maximum(counts.sum(axis=0), 1e-3)
        deviations = second - 2 * overall * first + counts * overall**2
        weight = _PRIOR_WEIGHT[part]
        means = smooth_down(trees[part], counts, first - counts * overall, weight)
        variances = smooth_down(trees[part], counts, deviations, weight) - means**2
        floors = variance_floors(sums.sum(axis=0), part, window_counts[part], floor_share)
        log_variances = np.log(np.maximum(variances, floors))
        parts[part] = Gaussians([Layer(overall + means, trees[part])], [Layer(log_variances)])
    if "pitch" not in parts:
        return Model(parts, [])
    frames = leaf_sums["pitch"]
    return Model(parts, [Layer(smooth_down(trees["pitch"], frames[:, :1], frames[:, 1:2], 1.0))])


def smooth_down(trees: Trees, counts: Floats, sums: Floats, prior_weight: float) -> Floats:
    """Each leaf's mean, where every node counts its parent's as `prior_weight` observations.

    So a leaf with little data, or none that is voiced, stays near its relatives.
    """
    # Leaves follow the nodes in reverse, so that a child's index, negative or not, finds its row.
    inner = np.zeros((len(trees.nodes), 1))
    counts, sums = (np.vstack([inner.repeat(a.shape[1], axis=1), a[::-1]]) for a in (counts, sums))
    for index in reversed(range(len(trees.nodes))):
        _, no, yes = trees.nodes[index]
        counts[index], sums[index] = counts[no] + counts[yes], sums[no] + sums[yes]
    means = np.zeros_like(sums)
    means[trees.roots] = sums[trees.roots] / (counts[trees.roots] + 1e-6)
    for index, (_, no, yes) in enumerate(trees.nodes):
        for child in (no, yes):
            means[child] = (sums[child] + prior_weight * means[index]) / (
                counts[child] + prior_weight
            )
    return means[len(trees.nodes) :][::-1].copy()
