"""Describe a corpus, and name what is wrong with it."""

import json
import sys
from argparse import ArgumentParser, Namespace
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import spssx
from spssx.cli._arguments import add_corpus, add_resources, add_text_source
from spssx.corpus._utterance import Omission

_FEW_UTTERANCES = 20
_NOISIEST_SHOWN = 10


def configure(parser: ArgumentParser) -> None:
    add_corpus(parser)
    add_text_source(parser)
    parser.add_argument("--config", type=Path, metavar="FILE.toml", help="the options that training will use")
    add_resources(parser)
    parser.add_argument("--json", action="store_true", help="print the findings as JSON")


def run(arguments: Namespace) -> None:
    names = "ids", "limit", "language", "lexicon", "rules", "from_text", "config", "work", "jobs"
    found = spssx.check(arguments.corpus, progress=True, **{name: getattr(arguments, name) for name in names})
    text = json.dumps(found, indent=1) if arguments.json else "\n".join([*_summary(found), *_findings(found)])
    encoding = sys.stdout.encoding or "utf-8"  # a console may lack IPA, or the script of a name
    print(text.encode(encoding, "backslashreplace").decode(encoding))


def _summary(found: dict[str, Any]) -> Iterator[str]:
    rates = ", ".join(f"{count} at {rate} Hz" for rate, count in found["rates"].items())
    source = f"read as {found['language']}" if found["language"] else "from labels"
    yield f"Usable   {found['utterances']} utterances, {found['minutes']:.1f} minutes"
    yield f"Left out {len(found['skipped'])}"
    yield "Lengths  {:.1f} to {:.1f} s".format(*found["seconds"])
    yield f"Rates    {rates}; analysed at {found['analysis_rate']} Hz"
    yield "Levels   {:.0f} to {:.0f} dB of full scale".format(*found["level_db"])
    yield "Noise    {1:.0f} dB under the speech (signal-to-noise ratio; {0:.0f} to {2:.0f})".format(
        *found["snr_db"]
    )
    yield "Pitch    {0} to {2} Hz, median {1}".format(*found["pitch_hz"])
    yield f"Phones   {found['phones']}, {source}"


def _findings(found: dict[str, Any]) -> Iterator[str]:
    mismatched = {each["name"] for each in found["mismatches"]}
    sections = {
        "Recordings that may not match their text, worst first (a misfit of 1 is usual)": [
            f"{each['name']}: "
            + ("too short for it" if each["misfit"] is None else f"misfit {each['misfit']:.1f}")
            + ("; training leaves it out" if each["skipped"] else "; kept, but worth a listen")
            for each in found["mismatches"]
        ],
        "Cannot be used": [
            f"{name}: {why}" for name, why in found["skipped"].items() if name not in mismatched
        ],
        "Left out of long recordings": [Omission(**each).brief() for each in found["omissions"]],
        "Clipped; record these again more quietly": [
            f"{name}: {percent:.2f}% of its samples" for name, percent in found["clipped_percent"].items()
        ],
        "The noisiest, with their signal-to-noise ratios": [
            ", ".join(f"{name} {db:.0f} dB" for name, db in list(found["noisy_db"].items())[:_NOISIEST_SHOWN])
        ],
        "One recording under several names": [", ".join(names) for names in found["identical"]],
        "Rare phones, with the times each is heard; record more words that have them": [
            ", ".join(f"/{phone}/ {count}" for phone, count in found["rare_phones"].items())
        ],
        "Warnings": found["warnings"],
    }
    sections = {title: lines for title, lines in sections.items() if any(lines)}
    for title, lines in sections.items():
        yield f"\n{title}:"
        yield from (f"  {line}" for line in lines)
    if not sections:
        yield "\nNo problem was found."
    if found["utterances"] < _FEW_UTTERANCES:
        yield f"\nWith fewer than {_FEW_UTTERANCES} utterances, a wrong text can go unnoticed."
