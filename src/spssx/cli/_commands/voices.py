"""List your voices, or add or remove one. Every command that takes a voice takes their names."""

from argparse import ArgumentParser, Namespace
from pathlib import Path

from spssx._errors import InputError, suggest
from spssx._voice_folder import SUFFIXES, named_voices, voice_folder


def configure(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("action", nargs="?", choices=("list", "add", "remove"), default="list", help="default: list")
    add("voice", nargs="?", metavar="FILE_OR_NAME", help="the file to add, or the name to remove")
    add("--name", metavar="NAME", help="add it under this name (default: the file's, without its ending)")
    add("--replace", action="store_true", help="add it even if a voice has that name")


def run(arguments: Namespace) -> None:
    if (arguments.action == "list") != (arguments.voice is None):
        arguments.parser.error("give nothing, `add FILE` or `remove NAME`")
    if arguments.action == "add":
        from spssx.exporting._add_voice import add_voice

        file = Path(arguments.voice)
        name = file.stem if arguments.name is None else arguments.name
        print(f"Added '{name}' as {add_voice(file, name, arguments.replace)}.")
    elif arguments.action == "remove":
        _remove(arguments.voice)
    else:
        _list()


def _remove(name: str) -> None:
    if name not in (voices := named_voices()):
        raise InputError(f"there is no voice named '{name}'; {suggest(name, voices)}")
    for suffix in SUFFIXES:
        voices[name].with_suffix(suffix).unlink(missing_ok=True)
    print(f"Removed '{name}'.")


def _list() -> None:
    from spssx.voice._voice import Voice

    if not (voices := named_voices()):
        print(f"There are no voices in {voice_folder()}; add one with `spssx voices add FILE`.")
    for name, file in voices.items():
        try:
            info = Voice.load(file).info()
            facts = f"{info['language'] or 'labels':<8}  {info['rate']:>6} Hz  {file}"
        except InputError as error:
            facts = f"cannot be used: {error}"
        row = f"{name:<{max(map(len, voices))}}  {facts}"
        print("".join(sign if sign.isprintable() else " " for sign in row))
