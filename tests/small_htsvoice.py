"""A small .htsvoice with random numbers, written here byte by byte and not by spssx."""

import numpy as np

USUAL_WINDOWS = ("1 1.0", "3 -0.5 0.0 0.5", "3 1.0 -2.0 1.0")
LABEL = [f"x-{phone}+x" for phone in ("pau", "a", "s", "a", "m", "pau")]
QUESTIONS = 'QS pause { "*-pau+*" }\nQS vowel { "*-a+*","*-i+*" }\n\n'
TREE = '{{*}}[{0}]\n{{\n   0 pause -1 "s{0}_3"\n  -1 vowel "s{0}_2" "s{0}_1"\n}}\n\n'


def small_htsvoice(states=3, windows=USUAL_WINDOWS, extra_streams=()):
    """`extra_streams` holds a name and a length for each stream after the spectrum and log F0."""
    rng = np.random.default_rng(states)

    def pdf(trees, statics, spread, dynamic=0, weights=None):
        mean = np.r_[statics, np.zeros(dynamic)] + spread * rng.standard_normal(
            (trees, 3, len(statics) + dynamic)
        )
        columns = [mean, spread**2 * rng.uniform(0.5, 2, mean.shape)]
        if weights:
            columns.append(np.broadcast_to(np.array(weights)[:, None], (trees, 3, 1)))
        return np.full(trees, 3, "<u4").tobytes() + np.concatenate(columns, axis=2).astype("<f4").tobytes()

    def trees(count):
        return (QUESTIONS + "".join(TREE.format(state + 2) for state in range(count))).encode()

    dynamic = len(windows) - 1
    streams = {
        "MCP": (4, windows, pdf(states, [6, 1, 0, 0], 0.2, 4 * dynamic)),
        "LF0": (1, windows, pdf(states, [5], 0.05, dynamic, [0.9, 0.2, 0.1])),
        **{
            name: (size, windows[:1], pdf(states, np.eye(size)[size // 2], 0)) for name, size in extra_streams
        },
    }
    sections = {"DURATION_PDF": [pdf(1, [6] * states, 1.5)], "DURATION_TREE": [trees(1)]}
    lines = ["[GLOBAL]", "HTS_VOICE_VERSION:1.0", "SAMPLING_FREQUENCY:16000.0", "FRAME_PERIOD:80"]
    lines += [f"NUM_STATES:{states}", f"NUM_STREAMS:{len(streams)}", f"STREAM_TYPE:{','.join(streams)}"]
    lines += ["FULLCONTEXT_FORMAT:X", "FULLCONTEXT_VERSION:1.0", "[STREAM]"]
    for name, (size, own_windows, rows) in streams.items():
        lines += [f"VECTOR_LENGTH[{name}]:{size}", f"IS_MSD[{name}]:{name == 'LF0':d}"]
        lines += [f"NUM_WINDOWS[{name}]:{len(own_windows)}", f"USE_GV[{name}]:{name == 'LF0':d}"]
        lines += [f"OPTION[{name}]:" + "ALPHA=0.42" * (name == "MCP")]
        sections[f"STREAM_WIN[{name}]"] = [f"{window}\n".encode() for window in own_windows]
        sections |= {f"STREAM_PDF[{name}]": [rows], f"STREAM_TREE[{name}]": [trees(states)]}
    sections["GV_PDF[LF0]"] = [pdf(1, [0.01], 0.001)]  # with no tree, as some real files have it
    lines, data = [*lines, "[POSITION]"], b""
    for key, pieces in sections.items():
        ranges = []
        for piece in pieces:
            ranges.append(f"{len(data)}-{len(data) + len(piece) - 1}")
            data += piece
        lines.append(f"{key}:{','.join(ranges)}")
    return "\n".join([*lines, "[DATA]", ""]).encode() + data
