"""Models of the engine, made by hand or fitted, so that tests can ask them anything."""

import numpy as np

from spssx.fitting._registry import fitter_of
from spssx.regions._hard_tree import HardTree, pack_trees
from spssx.voice._contexts import Contexts
from spssx.voice._forests import stored_forest
from spssx.voice._model import Request, StreamModel

LEAF = HardTree(*np.empty((3, 0), np.int32))


def fitter(name, stream, **options):
    kind = fitter_of(name)
    return kind(stream, kind.Options(**options))


def fitted(name, data, stream, **options):
    return StreamModel(stream, fitter(name, stream, **options).stored(data))


def altered(model, path, change):
    """The model with `change` applied to one of its entries."""

    def edit(stored, name, *rest):
        return stored | {name: edit(stored[name], *rest) if rest else change(stored[name])}

    return StreamModel(model.stream, edit(model.stored, *path.split("/")))


def array_paths(stored):
    for name, value in stored.items():
        if isinstance(value, dict):
            yield from (f"{name}/{path}" for path in array_paths(value))
        elif isinstance(value, np.ndarray):
            yield name


def numbered(phones, pauses=0):
    """Contexts whose answers spell out their own number. The first `pauses` are pauses."""
    labels = ("x-pau+x",) * pauses + ("x-a+x",) * (phones - pauses)
    return Contexts(labels, np.arange(phones, dtype=np.uint64)[:, None], 64, ())


def by_number(bits):
    """A tree in which each of `numbered(2 ** bits)` reaches the leaf of its own number."""
    inner = 2**bits - 1
    children = np.arange(1, 2 * inner + 1).reshape(-1, 2).T
    no, yes = np.where(children < inner, children, ~(children - inner))
    return HardTree(bits - 1 - np.log2(np.arange(1, inner + 1)).astype(int), no, yes)


def table(mean, variance):
    """The arrays of an HSMM that gives `numbered` contexts these Gaussians, (2 ** n, states, columns)."""
    trees = [by_number(int(np.log2(len(mean))))] * mean.shape[1]
    rows = (np.concatenate(each.swapaxes(0, 1)) for each in (mean, variance))
    return pack_trees(trees) | dict(zip(("mean", "variance"), rows, strict=True))


def _forest_model(trees, columns, **more):
    timing = pack_trees([LEAF]) | {"mean": np.ones((1, 5)), "variance": np.ones((1, 5))}
    loose_deltas = np.tile(np.repeat([0.0, 40, 40], columns // 3), (5, 1))
    own = {f"forest{state}": trees for state in range(5)} | pack_trees([LEAF] * 5)
    return StreamModel(
        "spectrum", {"model": "forest", **own, "log_variance": loose_deltas, "timing": timing, **more}
    )


def _asked(answers):
    return Contexts(("x",) * len(answers), answers, 64 * answers.shape[1], ())


def forest_predictions(trees, answers):
    """The outputs must be a multiple of three."""
    return _forest_model(trees, len(trees["centre"])).states(_asked(answers)).mean[:, 0]


def smooth_predictions(kind, arrays, answers):
    """What the engine makes of a process ("smooth") or of networks ("network") with up to five outputs."""
    outputs = len(arrays["mean"])
    spread = np.eye(15)[::3][:outputs]  # each output becomes the static mean of a state
    last = ("code", "mean", "unit") if kind == "smooth" else ("code5", "scale5", "mean", "unit")
    wide = {name: (arrays[name] @ spread).astype(arrays[name].dtype) for name in last}
    none = np.empty((0, 3), np.int8)
    trees = stored_forest(
        none[:, 0], none.T[:2], np.zeros(1, int), none[:, :2], none, np.zeros(3), np.ones(3)
    )
    model = _forest_model(trees, 3, options={f"{kind}_share": 1.0}, **{kind: arrays | wide})
    frames = model.generate(Request(_asked(answers), np.ones((len(answers), 5), int)))
    return frames.reshape(-1, 5)[:, :outputs]
