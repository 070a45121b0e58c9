"""List your voices, add or remove one, or choose the screen reader's. Every command takes their names."""

from argparse import ArgumentParser, Namespace
from pathlib import Path

from spssx._errors import InputError, suggest
from spssx._voice_folder import BUILT_IN, SUFFIXES, default_voices, named_voices, set_default, voice_folder


def configure(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add(
        "action",
        nargs="?",
        choices=("list", "add", "remove", "default"),
        default="list",
        help="default: list",
    )
    add(
        "voice",
        nargs="?",
        metavar="FILE_OR_NAME",
        help="the file to add, or the name to remove or make the default",
    )
    add("--name", metavar="NAME", help="add it under this name (default: the file's, without its ending)")
    add("--replace", action="store_true", help="add it even if a voice has that name")


def run(arguments: Namespace) -> None:
    if (arguments.action == "list") != (arguments.voice is None):
        arguments.parser.error("give nothing, `add FILE`, `remove NAME` or `default NAME`")
    if arguments.action == "add":
        from spssx.exporting._add_voice import add_voice

        file = Path(arguments.voice)
        name = file.stem if arguments.name is None else arguments.name
        print(f"Added '{name}' as {add_voice(file, name, arguments.replace)}.")
        if name not in default_voices():
            print(f'To have screen readers use it unasked: spssx voices default "{name}"')
    elif arguments.action == "default":
        _choose_default(arguments.voice)
    elif arguments.action == "remove":
        _remove(arguments.voice)
    else:
        _list()


def _remove(name: str) -> None:
    if name not in (voices := named_voices()):
        raise InputError(f"there is no voice named '{name}'; {suggest(name, voices)}")
    for suffix in SUFFIXES:
        voices[name].with_suffix(suffix).unlink(missing_ok=True)
    set_default(name, chosen=False)  # or the next voice of that name would take over at once
    print(f"Removed '{name}'.")


def _choose_default(name: str) -> None:
    from spssx.voice._voice import Voice

    if name != BUILT_IN:
        voices = named_voices()
        if name not in voices:
            raise InputError(f"there is no voice named '{name}'; {suggest(name, [*voices, BUILT_IN])}")
        if not Voice.load(voices[name]).info()["language"]:
            raise InputError(f"'{name}' knows labels only, and cannot read text; choose another voice.")
    set_default(name)
    print(f"'{name}' is now the default voice for its language.")


def _list() -> None:
    from spssx.voice._voice import Voice

    if not (voices := named_voices()):
        print(f"There are no voices in {voice_folder()}; add one with `spssx voices add FILE`.")
    languages, rows = {}, {}
    for name, file in voices.items():
        try:
            info = Voice.load(file).info()
            languages[name] = info["language"]
            facts = f"{info['language'] or 'labels':<8}  {info['rate']:>6} Hz  {file}"
        except InputError as error:
            facts = f"cannot be used: {error}"
        rows[name] = f"{name:<{max(map(len, voices))}}  {facts}"
    languages[BUILT_IN] = "en"
    chosen = [name for name in default_voices() if languages.get(name)]
    in_force = {languages[name].partition("-")[0]: name for name in reversed(chosen)}.values()
    for name, row in rows.items():
        shown = f"{row}  (default)" if name in in_force else row
        print("".join(sign if sign.isprintable() else " " for sign in shown))
