"""Writing an .htsvoice, with its keys and sections in the order that HTS gives them."""

import numpy as np

from spssx._arrays import Floats
from spssx.exporting._htsvoice import Clusters, HtsVoice
from spssx.exporting._tree_text import format_patterns, format_trees
from spssx.voice._parts import VoiceParts
from spssx.voice._voice import Voice


def htsvoice_bytes(voice: HtsVoice) -> bytes:
    positions, data = [], bytearray()
    for key, pieces in _sections(voice).items():
        ranges = []
        for piece in pieces:
            ranges.append(f"{len(data)}-{len(data) + len(piece) - 1}")
            data += piece
        positions.append(f"{key}:{','.join(ranges)}")
    header = ["[GLOBAL]", *_global_lines(voice), "[STREAM]", *_stream_lines(voice), "[POSITION]", *positions]
    notice = f"\n{voice.notice}\n" if voice.notice else ""
    return "\n".join([*header, "[DATA]", ""]).encode() + data + notice.encode(errors="replace")


def as_spoken(voice: HtsVoice) -> VoiceParts:
    """What whoever opens the file will hear."""
    return Voice(htsvoice_bytes(voice), "The export")._parts


def _global_lines(voice: HtsVoice) -> list[str]:
    return [
        "HTS_VOICE_VERSION:1.0",
        f"SAMPLING_FREQUENCY:{voice.rate}",
        f"FRAME_PERIOD:{voice.frame_shift}",
        f"NUM_STATES:{voice.states}",
        f"NUM_STREAMS:{len(voice.streams)}",
        f"STREAM_TYPE:{','.join(stream.name for stream in voice.streams)}",
        f"FULLCONTEXT_FORMAT:{voice.label_format}",
        f"FULLCONTEXT_VERSION:{voice.label_version}",
        *([f"GV_OFF_CONTEXT:{format_patterns(voice.gv_off)}"] if voice.gv_off else []),
        f"COMMENT:{voice.comment}",
    ]


def _stream_lines(voice: HtsVoice) -> list[str]:
    keys = "VECTOR_LENGTH", "IS_MSD", "NUM_WINDOWS", "USE_GV", "OPTION"
    values = {
        s.name: (s.size, int(s.multi_space), len(s.windows), int(s.global_variance is not None), s.option)
        for s in voice.streams
    }
    return [f"{key}[{name}]:{row[column]}" for column, key in enumerate(keys) for name, row in values.items()]


def _sections(voice: HtsVoice) -> dict[str, list[bytes]]:
    def trees(clusters: Clusters, prefix: str) -> list[bytes]:
        return [format_trees(clusters.trees, voice.questions, prefix).encode()]

    streams = list(enumerate(voice.streams, 1))
    spreads = [(n, s.name, s.global_variance) for n, s in streams if s.global_variance is not None]
    return {
        "DURATION_PDF": _distributions(voice.duration),
        "DURATION_TREE": trees(voice.duration, "dur"),
        **{f"STREAM_WIN[{s.name}]": list(map(_window, s.windows)) for _, s in streams},
        **{f"STREAM_PDF[{s.name}]": _distributions(s.clusters) for _, s in streams},
        **{f"STREAM_TREE[{s.name}]": trees(s.clusters, f"stream{n}") for n, s in streams},
        **{f"GV_PDF[{name}]": _distributions(clusters) for _, name, clusters in spreads},
        **{f"GV_TREE[{name}]": trees(clusters, f"gv{n}") for n, name, clusters in spreads},
    }


def _distributions(clusters: Clusters) -> list[bytes]:
    counts = np.array([len(rows) for rows in clusters.rows], "<u4")
    return [counts.tobytes() + np.concatenate(clusters.rows).astype("<f4").tobytes()]


def _window(taps: Floats) -> bytes:
    return f"{len(taps)} {' '.join(map(repr, taps.tolist()))}\n".encode()
