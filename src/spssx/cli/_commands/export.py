"""Write a voice as an .htsvoice: for hts_engine, and for Festival or Open JTalk if it learnt their labels."""

from argparse import ArgumentParser, Namespace
from pathlib import Path

from spssx.cli._arguments import add_output, positive

COST = (
    "On contexts held out, it differs from the voice by {distortion_db:.2f} dB in spectrum, "
    "{pitch_cents:.0f} cents in pitch, {voicing_percent:.1f}% in voicing and {duration_ms:.1f} ms a phone."
)
FLATTENED = (
    "Its spectra are flattened to {contrast:.0%}, or hts_engine's filter would be unstable. "
    'Training with spectrum = "mgc-lsp" under [analysis] avoids that.'
)
FROM_TEXT = (
    "hts_engine can speak it, from the labels that `spssx say --write-labels` writes. Festival and "
    "Open JTalk cannot: the voice was trained from text, so their labels would make it babble."
)
FROM_LABELS = (
    "hts_engine can speak it, from labels like those that it was trained on. If Festival or Open JTalk made "
    "those, that program can read text with it."
)


def configure(parser: ArgumentParser) -> None:
    parser.add_argument("voice", type=Path, nargs="?", metavar="VOICE", help="default: the built-in voice")
    add_output(parser, "FILE.htsvoice", "the file to write")
    parser.add_argument("--leaves", type=positive, metavar="N", help="in each distilled spectrum tree")
    parser.add_argument("--jobs", type=positive, metavar="N", help="parallel jobs (default: one a core)")


def run(arguments: Namespace) -> None:
    from spssx.exporting._export import export
    from spssx.voice._voice import Voice

    voice = Voice.load(arguments.voice)
    done = export(voice, arguments.output, leaves=arguments.leaves, jobs=arguments.jobs, progress=True)
    print(f"Wrote {arguments.output} ({done['bytes'] / 1e6:.1f} MB).")
    print(FROM_TEXT if voice.info()["language"] else FROM_LABELS)
    if done["distilled"]:
        print(
            f"Distilled into hard trees over {done['contexts']:,} contexts: {', '.join(done['distilled'])}."
        )
        print(COST.format(**done["cost"]))
    elif done["contrast"] == 1:
        print("Its trees and Gaussians are exactly the voice's.")
    if done["contrast"] < 1:
        print(FLATTENED.format(**done))
    if done["gain_db"] < 0:
        print(f"It is {-done['gain_db']:.1f} dB softer than the voice, so that hts_engine does not clip.")
