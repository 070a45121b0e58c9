"""A voice file of version 1, as the entries of the present version. Nothing is lost, or rounded."""

import json
import re
from collections.abc import Mapping
from typing import Any

import numpy as np

from spssx._arrays import Arrays, under
from spssx.voice._archive import Stored
from spssx.voice._forests import stored_forest
from spssx.voice._model import STREAMS
from spssx.voice._parts import stored_front_end, stored_record, stored_seeds
from spssx.voice._questions import QuestionSet
from spssx.voice._zip import array_from, members_of

_PART = re.compile(r"^(forest\d+|soft\d+|state\d+|timing|smooth|network)_")
_CHAIN = (
    "prior precision_prior noise optimiser passes tolerance regions mdl_factor trees leaves learning_rate "
)
_CHAIN += "question_share reach realignment_gain"
# All that version 1 ever had. Any other option comes from a spssx that this one does not know.
_OPTIONS = {
    "features": "rate frame_shift spectrum_size aperiodicity_size alpha stage log_gain aperiodicity_kind "
    "full_scale f0_floor f0_ceiling level_db",
    "synthesis": "vocoder excitation postfilter",
    "hsmm": "mdl_factor min_occupancy variance_floor",
    "soft-tree": "mdl_factor max_leaves min_phones shrinkage overlap variance level_utterances contour",
    "frame-gcrf": f"{_CHAIN} span",
    "state-gcrf": f"{_CHAIN} order",
    "rich-context": "algorithm selection start mdl_factor start_mdl_factor start_min_occupancy iterations "
    "gv_weight seed",
    "polynomial": "order tying mdl_factor shrinkage tied_share resegmentations window smoothing "
    "inner_voicing",
    "forest": "trees megabytes tried leaf_size strength shrinkage soft_share smooth_share centres "
    "network_share level_utterances",
    "adapted": "",
    "mixed": "",
}


class TooNew(Exception):
    """The file is sound, but holds something that this version does not know."""


def upgraded(data: bytes) -> Stored:
    members = members_of(data)
    manifest = json.loads(members["voice.json"])
    if manifest["format"] != "spssx voice":
        raise ValueError("voice.json describes something else")
    if manifest["version"] > 1:
        raise TooNew(f"it has format version {manifest['version']}")

    def arrays(folder: str, names: list[str]) -> Arrays:
        return {name: array_from(members[f"{folder}/{name}.npy"]) for name in names}

    streams = {stream: manifest["streams"][stream] for stream in STREAMS}
    return {
        "written_by": manifest.get("written_by"),
        "features": _known(manifest["features"], "features"),
        "synthesis": _known(manifest["synthesis"], "synthesis"),
        "questions": QuestionSet.from_json(json.loads(members["questions.json"])).stored(),
        "streams": {s: _model(entry, arrays(f"models/{s}", entry["arrays"])) for s, entry in streams.items()},
        "global_variance": {
            stream: arrays(f"global_variance/{stream}", ["mean", "variance"])
            for stream, entry in streams.items()
            if entry["global_variance"]
        },
        "front_end": None if manifest["front_end"] is None else stored_front_end(manifest["front_end"]),
        **stored_record(dict(manifest["record"])),
        **stored_seeds(members["contexts.txt"].decode()),
    }


def _known(table: Mapping[str, Any], owner: str) -> Stored:
    if unknown := table.keys() - _OPTIONS[owner].split():
        raise TooNew(f"it sets the {owner} option {min(unknown)!r}")
    return dict(table)


def _model(entry: Mapping[str, Any], arrays: Arrays) -> Stored:
    if (name := entry["model"]) not in _OPTIONS:
        raise TooNew(f"it uses the model {name!r}")
    stored: Stored = {"model": name, "options": _known(entry["options"], name)}
    for key, array in arrays.items():
        if "/" in key:
            continue  # of an inner model
        if re.fullmatch(r"base|member\d+", key):
            stored[key] = _model(json.loads(array.tobytes()), under(arrays, f"{key}/"))
        elif re.fullmatch(r"questions\d+", key):
            stored[key] = QuestionSet.from_json(json.loads(array.tobytes())).stored()
        elif key == "phones":
            stored[key] = (
                json.loads(array.tobytes()) if name == "adapted" else array.tobytes().decode().split("\n")
            )
        else:
            *parts, last = _PART.sub(r"\1.", key).split(".")
            inner = stored
            for part in parts:
                inner = inner.setdefault(part, {})
            inner[last] = array
    return stored | {key: _forest(**part) for key, part in stored.items() if re.fullmatch(r"forest\d+", key)}


def _forest(jumps: Any, offsets: Any, question: Any, **others: Any) -> Stored:
    """A child was stored as its distance from its parent, or 0 at a leaf."""
    splits = np.diff(offsets)
    if offsets[0] != 0 or offsets[-1] != len(question) or (splits < 0).any():
        raise ValueError("a forest's trees do not cover its splits")
    places = np.arange(len(question)) - np.repeat(offsets[:-1], splits)
    return stored_forest(question, np.where(jumps > 0, jumps + places, -1), offsets, **others)
