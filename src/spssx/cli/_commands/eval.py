"""Score a voice against recordings that it was not trained on."""

import json
from argparse import ArgumentParser, Namespace
from pathlib import Path

import spssx
from spssx.cli._arguments import add_corpus, add_resources


def configure(parser: ArgumentParser) -> None:
    parser.add_argument("voice", type=Path, metavar="VOICE", help="a voice file")
    add_corpus(parser)
    parser.add_argument("--gv", action="store_true", help="score with global variance and all sharpening on")
    parser.add_argument("--json", action="store_true", help="print JSON, with each sentence's scores")
    parser.add_argument("-o", "--output", type=Path, metavar="DIR", help="write report.html and report.json")
    add_resources(parser)


def run(arguments: Namespace) -> None:
    from spssx.evaluation._measures import MEASURES

    options = {name: getattr(arguments, name) for name in ("ids", "limit", "gv", "output", "work", "jobs")}
    result = spssx.evaluate(arguments.voice, arguments.corpus, progress=True, **options)
    if arguments.json:
        print(json.dumps(result))
        return
    print(f"{'Sentences':<42}{result['sentences']:>9}  95% interval")
    for key, measure in MEASURES.items():
        interval = " to ".join(map(measure.shown, result["intervals"][key] or ()))
        print(f"{measure.title:<42}{measure.shown(result[key]):>9}  {interval}".rstrip())
