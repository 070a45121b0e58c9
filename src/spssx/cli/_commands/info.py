"""Show what a voice is made of and what it was trained on."""

import json
from argparse import ArgumentParser, Namespace
from pathlib import Path
from typing import Any


def configure(parser: ArgumentParser) -> None:
    parser.add_argument("voice", type=Path, nargs="?", metavar="VOICE", help="default: the built-in voice")
    parser.add_argument("--json", action="store_true", help="print everything, with all options, as JSON")


def run(arguments: Namespace) -> None:
    from spssx.voice._voice import Voice

    info = Voice.load(arguments.voice).info()
    if arguments.json:
        print(json.dumps(info, indent=2))
        return
    rows = {
        "rate": f"{info['rate']} Hz, a frame every {info['frame_seconds'] * 1000:.3g} ms",
        "speaks": f"text ({info['language']}) and labels" if info["language"] else "labels",
        "questions": info["questions"],
        **{stream: f"{entry['model']}: {entry['size']}" for stream, entry in info["streams"].items()},
        **{name: info[name] for name in ("corpus", "sentences", "minutes") if name in info},
    }
    for name, value in rows.items():
        print(f"{name:<13}{_shown(value)}")
    if info.get("skipped"):
        print(f"{'left out':<13}{_shown(info['skipped'])} (--json names them)")
    if notice := info.get("notice"):
        print("", *map(_shown, str(notice).splitlines()), sep="\n")


def _shown(value: Any) -> str:
    if isinstance(value, list | dict):
        return str(len(value))
    text = f"{value:.1f}" if isinstance(value, float) else str(value)
    return "".join(c if c.isprintable() else " " for c in text)  # a file's text must not steer the terminal
