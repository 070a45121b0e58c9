"""Speak for other programs, by OpenAI's speech API and Wyoming, and on a web page."""

import os
import re
from argparse import ArgumentParser, Namespace
from contextlib import ExitStack
from pathlib import Path
from typing import TYPE_CHECKING

from spssx._errors import InputError, log
from spssx._voice_folder import find_voice, named_voices
from spssx.cli._ports import LOOPBACK, port

if TYPE_CHECKING:
    from spssx.voice._voice import Voice

BUILT_IN = "built-in"


def configure(parser: ArgumentParser) -> None:
    add = parser.add_argument
    voices = "names or files; the first is the default (default: the built-in voice and all of yours)"
    add("-v", "--voice", nargs="+", action="extend", metavar="VOICE", help=voices)
    add("--host", default=LOOPBACK, metavar="H", help="default: %(default)s, which is this computer alone")
    add(
        "--port", type=port, default=8150, metavar="N", help="for the API and the page (default: %(default)s)"
    )
    add("--wyoming-port", type=port, metavar="N", help="also serve Home Assistant; 10200 is usual")
    add("--token", metavar="TOKEN", help="the API key that clients must give (default: $SPSSX_TOKEN)")


def run(arguments: Namespace) -> None:
    from spssx.server._listening import address_of, is_local, open_port, serve
    from spssx.server._openai import speech_routes
    from spssx.server._site import site
    from spssx.server._speaker import Speaker

    token = os.environ.get("SPSSX_TOKEN") or None if arguments.token is None else arguments.token
    if token is not None and not re.fullmatch("[!-~]+", token):
        arguments.parser.error("a token is made of ASCII letters, digits and signs, without spaces")
    with ExitStack() as ports:
        web, wyoming = ports.enter_context(open_port(arguments.host, arguments.port, "--port")), None
        if arguments.wyoming_port is not None:
            wyoming = ports.enter_context(open_port(arguments.host, arguments.wyoming_port, "--wyoming-port"))
        speaker = Speaker(_chosen_voices(arguments.voice) if arguments.voice else _all_voices())
        app = site("speak.html", speech_routes(speaker))
        if not is_local(web) and not token:
            log.warning("Anyone who can reach this computer can use its voices; --token limits that.")
        if wyoming and token:
            log.warning("Wyoming has no tokens, so its port is open to all who can reach it.")
        print(f"Voices:     {', '.join(speaker.voices)}")
        if wyoming:
            print(f"Wyoming:    tcp://{address_of(wyoming)}")
        print(f"Page:       http://{address_of(web)}/\nOpenAI API: http://{address_of(web)}/v1", flush=True)
        serve(app, web, arguments.host, token, (wyoming, speaker) if wyoming else None)


def _chosen_voices(given: list[str]) -> dict[str, "Voice"]:
    files: dict[str, Path | None] = {}
    for each in given:
        file = None if each == BUILT_IN else find_voice(each)
        name = os.fsencode(file.stem).decode(errors="replace") if file else BUILT_IN
        if files.setdefault(name, file) != file:
            raise InputError(f"{files[name] or name} and {file} would both be called '{name}'; rename one.")
    return {name: _reader(file) for name, file in files.items()}


def _all_voices() -> dict[str, "Voice"]:
    voices = {BUILT_IN: _reader(None)}
    for name, file in named_voices().items():
        try:
            voices[name] = _reader(file)
        except InputError as error:
            log.warning(f"'{name}' is not served: {error}")
    return voices


def _reader(file: Path | None) -> "Voice":
    from spssx.voice._voice import Voice

    if not (voice := Voice.load(file)).info()["language"]:
        raise InputError(f"{file} knows labels only and cannot read text; train it from transcripts.")
    return voice
