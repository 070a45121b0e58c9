"""Putting a voice among the user's own, where the native programs find it too."""

from pathlib import Path

from spssx._errors import InputError
from spssx._output import atomic_file
from spssx._voice_folder import SUFFIXES, find_voice, is_name, named_voices, voice_folder
from spssx.voice._voice import Voice


def add_voice(source: Path, name: str, replace: bool = False) -> Path:
    """A .spssx file is saved anew, because the native programs open only the current format."""
    voice = Voice.load(source := find_voice(source))
    if not is_name(name):
        raise InputError(
            f"{name!r} cannot name a voice; choose a name of letters, digits and spaces (--name)."
        )
    if name in named_voices() and not replace:
        raise InputError(f"there is already a voice named '{name}'; give another --name, or --replace it.")
    with source.open("rb") as file:
        is_hts = b"[GLOBAL]" in file.read(64)
    target = voice_folder() / (name + SUFFIXES[is_hts])
    if is_hts:
        with atomic_file(target, durable=True) as copy:
            copy.write(source.read_bytes())
    else:
        voice.save(target)
    target.with_suffix(SUFFIXES[not is_hts]).unlink(missing_ok=True)
    return target
