"""Growing a forest by infinite boosting (Rogozhnikov and Likhomanenko, 2017).

After r trees the prediction is F = c Σ trees / (r + c - 1), and the next tree is fitted to y - (1 - 1/c) F.
A strength c of 1 is a plain average. More corrects the average's bias, and more trees still never overfit.
"""

from dataclasses import dataclass

import numpy as np

from spssx._arrays import Bits, Floats, offsets_of
from spssx._core import tree as kernels
from spssx._progress import part
from spssx.voice._archive import Stored
from spssx.voice._forests import stored_forest

_SPLIT_COLUMNS = 31  # splits are scored on this many principal components of the targets


@dataclass(frozen=True)
class ForestRules:
    trees: int
    tried: float  # the share of questions that a split chooses from
    leaf_size: float  # the least weight in a leaf, where a sample's mean weight is 1
    strength: float
    shrinkage: float  # in the same units
    most_bytes: float = np.inf  # no tree is begun that would pass this


@dataclass(frozen=True, eq=False)
class Samples:
    answers: Bits
    targets: Floats  # (samples, outputs)
    weight: Floats  # 0 holds a sample out
    metric: Floats  # (outputs, any): splits are chosen to shrink the squares of error @ metric
    step: Floats  # (outputs,): the quantisation step, in standard deviations of the output

    @property
    def growing_bytes(self) -> int:
        """About the memory that growing a forest takes."""
        return 4 * self.targets.nbytes + 64 * len(self.targets)


@dataclass(frozen=True, eq=False)
class GrownForest:
    trees: Stored
    predictions: Floats  # of every sample, held out or not
    bytes_a_tree: float


def grow_forest(samples: Samples, rules: ForestRules, seed: int) -> GrownForest:
    weight = (samples.weight / samples.weight[samples.weight > 0].mean()).astype(np.float32)
    centre = np.average(samples.targets, axis=0, weights=weight).astype(np.float32)
    targets = (samples.targets - centre).astype(np.float32, copy=False)
    spread = np.sqrt(np.average(targets**2, axis=0, weights=weight))
    unit = (np.maximum(spread, 1e-9) * samples.step).astype(np.float32)
    targets /= unit
    axes = _principal_axes(targets, weight, unit[:, None] * samples.metric)

    grown, size, gain, share = [], 0, 0.0, 0.0
    total, wanted = np.zeros_like(targets), np.empty_like(targets)
    for count, tree_seed in enumerate(np.random.SeedSequence(seed).generate_state(rules.trees).tolist(), 1):
        if (room := size / max(count - 1, 1) * count / rules.most_bytes) > 1:
            break
        np.multiply(total, np.float32((1 - 1 / rules.strength) * gain), out=wanted)
        np.subtract(targets, wanted, out=wanted)
        with part(share, share := max(count / rules.trees, room)):
            question, no, yes, _ = kernels.grow_random(
                samples.answers, wanted @ axes, weight, rules.tried, rules.leaf_size, 1e-9, tree_seed
            )
        leaf = kernels.leaves(question, no, yes, samples.answers)
        scale, code = kernels.fit_contrasts(
            question, no, yes, leaf, weight, wanted, rules.shrinkage, 1.0, total
        )
        children = np.stack([no, yes])
        grown.append((question, children.T, scale, code))
        gain = rules.strength / (count + rules.strength - 1)
        size += len(
            stored_forest(question, children, offsets_of([len(no)]), scale, code, centre, unit)["records"]
        )
    del targets, wanted
    question, children, scale, code = map(np.concatenate, zip(*grown, strict=True))
    offsets, unit = offsets_of([len(tree[0]) for tree in grown]), unit * np.float32(gain)
    trees = stored_forest(question, children.T, offsets, scale, code, centre, unit)
    return GrownForest(
        trees, np.add(np.multiply(total, unit, out=total), centre, out=total), size / len(grown)
    )


def _principal_axes(targets: Floats, weight: Floats, metric: Floats) -> Floats:
    """Maps targets to their leading components, whose variances add up to 1."""
    covariance = metric.T @ ((targets.T * weight) @ targets) @ metric / weight.sum()
    variances, axes = (part[..., -_SPLIT_COLUMNS:] for part in np.linalg.eigh(covariance))
    return (metric @ axes / np.sqrt(max(variances.sum(), 1e-30))).astype(np.float32)
