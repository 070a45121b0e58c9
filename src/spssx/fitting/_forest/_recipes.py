"""The configurations that `--model forest` and `--model draft` stand for."""

from typing import Any

_TREES = {"model": "forest"}
_LIVELINESS = {"question_rise": 5.0}
_COARSE = _TREES | {"strength": 1.5, "shrinkage": 2.0}
_DURATION = _TREES | {"megabytes": 1.8, "strength": 8.0, "shrinkage": 5.0, "leaf_size": 6.0}
_PITCH = _TREES | {"megabytes": 1.3, "level_utterances": True}
_SPECTRUM = _TREES | {"megabytes": 6.0, "shrinkage": 1.0}

FOREST: dict[str, Any] = {
    "held_out_alignments": 4,
    "synthesis": _LIVELINESS | {"refine": True},
    "spectrum": _SPECTRUM | {"smooth_share": 0.55, "centres": 4000},
    "pitch": _PITCH | {"soft_share": 0.4, "smooth_share": 0.35, "network_share": 0.4},
    "voicing": _COARSE | {"trees": 15, "megabytes": 0.5},
    "aperiodicity": _COARSE | {"trees": 10, "megabytes": 0.35},
    "duration": _DURATION | {"trees": 80, "soft_share": 0.4, "smooth_share": 0.5},
}

# Its analysis is the default's, so a work folder serves both.
DRAFT: dict[str, Any] = {
    "alignment": {"monophone_iterations": 1, "clusterings": 1, "iterations": 1},
    "synthesis": _LIVELINESS | {"postfilter": 0.3},
    "spectrum": _SPECTRUM | {"trees": 12, "strength": 2.0},
    "pitch": _PITCH | {"trees": 12, "strength": 2.0, "shrinkage": 10.0, "leaf_size": 6.0, "soft_share": 0.4},
    "voicing": _COARSE | {"trees": 3, "leaf_size": 6.0},
    "aperiodicity": _COARSE | {"trees": 2, "leaf_size": 6.0},
    "duration": _DURATION | {"trees": 20},
}
