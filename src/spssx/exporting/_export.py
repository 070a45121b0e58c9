"""Writing any voice as an .htsvoice."""

from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np

from spssx._errors import InputError
from spssx._output import atomic_file, require_writable
from spssx._progress import showing_progress
from spssx._workers import Workers
from spssx.exporting._bred_contexts import breed_contexts
from spssx.exporting._distil import Distiller
from spssx.exporting._distil_cost import distillation_cost
from spssx.exporting._htsvoice import Clusters, HtsVoice
from spssx.exporting._htsvoice_bytes import as_spoken, htsvoice_bytes
from spssx.exporting._limits import within_limits
from spssx.exporting._streams import engine_voice
from spssx.regions._hard_tree import unpack_trees
from spssx.voice._label import phone_of
from spssx.voice._parts import VoiceParts
from spssx.voice._voice import Voice

DEFAULT_LEAVES = 1000
CONTEXTS_PER_SEED = 20
_HELD_OUT = 10  # one seed in so many measures the cost
_STREAMS = ("spectrum", "pitch", "aperiodicity", "duration")  # the voiced weight lies in the leaves of pitch


def export(
    voice: Voice | str | PathLike[str],
    path: str | PathLike[str],
    *,
    leaves: int | None = None,
    jobs: int | None = None,
    progress: bool = False,
) -> dict[str, Any]:
    """Streams that are `hsmm` are written exactly. The others are distilled into hard trees.

    `leaves` bounds each distilled tree of the spectrum (default 1,000), and the others in proportion.

    The result holds the file's `bytes` and the `distilled` streams; if there are any, also the number of
    `contexts` used and the `cost`, which is how far the export's features lie from the voice's. Its
    `contrast` is under 1 if the spectrum was flattened to keep the engine's filter stable, and its `gain_db`
    is under 0 if the level was lowered to keep the engine from clipping.
    """
    path, workers = Path(path), Workers(jobs)
    if leaves is not None and leaves < 1:
        raise InputError(f"leaves is {leaves}; give 1 or more.")
    if path.suffix.lower() == ".spssx":
        raise InputError(f"{path}: an export is not a .spssx file; end its name in .htsvoice.")
    require_writable(path)
    source = voice if isinstance(voice, Voice) else Voice.load(voice)
    report: dict[str, Any] = {"distilled": [], "contrast": 1.0, "gain_db": 0.0}
    data = source._data
    if not source._parts.imported:
        with showing_progress(progress):
            converted, report = _convert(source._parts, leaves or DEFAULT_LEAVES, workers)
        data = htsvoice_bytes(converted)
    with atomic_file(path, durable=True) as file:
        file.write(data)
    return {"bytes": len(data), **report}


def _convert(parts: VoiceParts, leaves: int, workers: Workers) -> tuple[HtsVoice, dict[str, Any]]:
    if not parts.seeds:
        raise InputError("this voice keeps none of the contexts that export needs; train it again.")
    seeds = parts.seeds.split("\n")
    parents, held_out = _split(seeds)
    clusters = {stream: exact for stream in _STREAMS if (exact := _exact_clusters(parts, stream))}
    report: dict[str, Any] = {"distilled": [stream for stream in _STREAMS if stream not in clusters]}
    if report["distilled"]:
        contexts = breed_contexts(parents, CONTEXTS_PER_SEED * len(parents))
        distiller = Distiller(parts, contexts, leaves, workers)
        clusters |= {stream: distiller.clusters(stream) for stream in report["distilled"]}
        report["contexts"] = len(contexts)
    converted, limits = within_limits(engine_voice(parts, clusters), seeds)
    if report["distilled"]:
        report["cost"] = distillation_cost(parts, as_spoken(converted), held_out)
    return converted, report | limits


def _exact_clusters(parts: VoiceParts, stream: str) -> Clusters | None:
    model, voicing = parts.models[stream].stored, parts.models["voicing"].stored
    if model["model"] != "hsmm":
        return None
    columns, trees = [model["mean"], model["variance"]], unpack_trees(model)
    if stream == "pitch":
        same = ("model", "nodes", "node_offsets")
        if not all(np.array_equal(model[name], voicing[name]) for name in same):
            return None
        columns.append(voicing["mean"][:, :1])
    return Clusters(
        trees, tuple(np.split(np.hstack(columns), np.cumsum([t.leaves for t in trees[:-1]], dtype=int)))
    )


def _split(seeds: list[str]) -> tuple[list[str], list[str]]:
    """The seeds to breed from, which miss no phone, and those held out."""
    count = max(len(seeds) // _HELD_OUT, 1)
    covered = set(map(phone_of, seeds[count:]))
    rare = [seed for seed in seeds[:count] if phone_of(seed) not in covered]
    return seeds[count:] + rare, seeds[:count]
