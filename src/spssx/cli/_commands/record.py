"""Record your voice on a local web page, sentence by sentence, and train on it."""

import os
import sys
import threading
from argparse import ArgumentParser, Namespace
from pathlib import Path

from spssx.cli._ports import LOOPBACK, port


def configure(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("folder", type=Path, metavar="DIR", help="where the takes go; give it again to carry on")
    add("--language", metavar="CODE", help="the language that you will read (default: en-us)")
    add("--text", type=Path, metavar="FILE", help="prose or a list to choose from (default: English prompts)")
    add("--port", type=port, default=0, metavar="N", help="default: any free one")
    add("--no-browser", action="store_true", help="only print the page's address")


def run(arguments: Namespace) -> None:
    from spssx.server._listening import address_of, open_port, serve
    from spssx.server._openai import speech_routes
    from spssx.server._recording._prompter import Prompter
    from spssx.server._recording._routes import recording_routes
    from spssx.server._recording._training import Training
    from spssx.server._site import site
    from spssx.server._speaker import Speaker

    with open_port(LOOPBACK, arguments.port, "--port") as listener:
        folder, speaker = Path(os.path.abspath(arguments.folder)), Speaker({})
        prompter = Prompter(folder, arguments.language, arguments.text)
        training = Training(folder, prompter.language, speaker)
        app = site("record.html", [*recording_routes(prompter, training), *speech_routes(speaker)])
        page = f"http://{address_of(listener)}/"
        print(f"Record at {page}\nEach take is saved as it is made. Ctrl-C ends the sitting.", flush=True)
        if not arguments.no_browser and sys.stdout.isatty():
            _open_browser(page)
        try:
            serve(app, listener, LOOPBACK)
        finally:
            training.stop()


def _open_browser(page: str) -> None:
    import webbrowser

    # With no desktop, a text browser would take over the terminal, and it has no microphone.
    if sys.platform in ("win32", "darwin") or os.environ.keys() & {"DISPLAY", "WAYLAND_DISPLAY", "BROWSER"}:
        threading.Thread(target=webbrowser.open, args=(page,), daemon=True).start()
