"""Growing a forest by infinite boosting (Rogozhnikov and Likhomanenko, 2017).

After r trees the prediction is F = c Σ trees / (r + c - 1), and the next tree is fitted to y - (1 - 1/c) F.
A strength c of 1 is a plain average. More corrects the average's bias, and more trees still never overfit.
"""

from dataclasses import dataclass

import numpy as np

from spssx._arrays import Bits, Floats, offsets_of
from spssx._core import tree as kernels
from spssx._progress import report_share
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


@dataclass(frozen=True, eq=False)
class GrownForest:
    trees: Stored
    predictions: Floats  # of every sample, held out or not
    bytes_a_tree: float


def grow_forest(samples: Samples, rules: ForestRules, seed: int) -> GrownForest:
    weight = (samples.weight / samples.weight[samples.weight > 0].mean()).astype(np.float32)
    centre = np.average(samples.targets, axis=0, weights=weight).astype(np.float32)
    targets = (samples.targets - centre).astype(np.float32)
    spread = np.sqrt(np.average(targets**2, axis=0, weights=weight))
    unit = (np.maximum(spread, 1e-9) * samples.step).astype(np.float32)
    targets /= unit
    axes = _principal_axes(targets, weight, unit[:, None] * samples.metric)

    grown, size, gain = [], 0, 0.0
    total = np.zeros_like(targets)
    for tree_seed in np.random.SeedSequence(seed).generate_state(rules.trees).tolist():
        wanted = targets - np.float32((1 - 1 / rules.strength) * gain) * total
        question, no, yes, _ = kernels.grow_random(
            samples.answers, wanted @ axes, weight, rules.tried, rules.leaf_size, 1e-9, tree_seed
        )
        leaf = kernels.leaves(question, no, yes, samples.answers)
        scale, code = kernels.fit_contrasts(
            question, no, yes, leaf, weight, wanted, rules.shrinkage, 1.0, total
        )
        grown.append((question, np.stack([no, yes], axis=1), scale, code))
        gain = rules.strength / (len(grown) + rules.strength - 1)
        size += len(
            stored_forest(question, np.stack([no, yes]), offsets_of([len(no)]), scale, code, centre, unit)[
                "records"
            ]
        )
        if size / len(grown) * (len(grown) + 1) > rules.most_bytes:
            break
        report_share(max(len(grown) / rules.trees, size / rules.most_bytes))
    question, children, scale, code = map(np.concatenate, zip(*grown, strict=True))
    offsets, unit = offsets_of([len(tree[0]) for tree in grown]), unit * np.float32(gain)
    trees = stored_forest(question, children.T, offsets, scale, code, centre, unit)
    return GrownForest(trees, centre + unit * total, size / len(grown))


def _principal_axes(targets: Floats, weight: Floats, metric: Floats) -> Floats:
    """Maps targets to their leading components, whose variances add up to 1."""
    covariance = metric.T @ ((targets.T * weight) @ targets) @ metric / weight.sum()
    variances, axes = (part[..., -_SPLIT_COLUMNS:] for part in np.linalg.eigh(covariance))
    return (metric @ axes / np.sqrt(max(variances.sum(), 1e-30))).astype(np.float32)
