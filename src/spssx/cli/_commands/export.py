"""Write a voice as an .htsvoice, for hts_engine, Festival and Open JTalk."""

from argparse import ArgumentParser, Namespace
from pathlib import Path

from spssx.cli._arguments import add_output, positive


def configure(parser: ArgumentParser) -> None:
    parser.add_argument("voice", type=Path, nargs="?", metavar="VOICE", help="default: the built-in voice")
    add_output(parser, "FILE.htsvoice", "the file to write")
    parser.add_argument("--leaves", type=positive, metavar="N", help="in each distilled spectrum tree")
    parser.add_argument("--jobs", type=positive, metavar="N", help="parallel jobs (default: one a core)")


def run(arguments: Namespace) -> None:
    from spssx.training._export import export
    from spssx.voice._voice import Voice

    voice = Voice.load(arguments.voice)
    done = export(voice, arguments.output, leaves=arguments.leaves, jobs=arguments.jobs, progress=True)
    print(f"Wrote {arguments.output} ({done['bytes'] / 1e6:.1f} MB).", end=" ")
    if not done["distilled"]:
        print("Its trees and Gaussians are exactly the voice's.")
        return
    print(f"Distilled into hard trees over {done['contexts']:,} contexts: {', '.join(done['distilled'])}.")
    cost = (
        "On contexts held out, it differs from the voice by {distortion_db:.2f} dB in spectrum, "
        "{pitch_cents:.0f} cents in pitch, {voicing_percent:.1f}% in voicing and {duration_ms:.1f} ms a phone"
    )
    print(cost.format(**done["cost"]), end=".\n")
