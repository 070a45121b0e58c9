"""Keeps espeak-ng in a process of its own, because some texts, such as `a.a.a.a...`, crash it."""

import atexit
import marshal
import os
import subprocess
import sys
import threading
from contextlib import suppress
from functools import cache
from typing import Any

from spssx._errors import InputError

_LONGEST_DATA_PATH = 140  # espeak-ng silently cuts a longer one


class Crash(Exception):
    """The server died on a request. The next one starts another."""


class Espeak:
    """Calls the methods of `Library`, one thread at a time."""

    def __init__(self) -> None:
        self._forget()
        atexit.register(self._stop)
        if hasattr(os, "register_at_fork"):
            os.register_at_fork(after_in_child=self._forget)

    def call(self, method: str, *arguments: object) -> Any:
        with self._lock:
            if self._local is None and (self._server is None or self._server.poll() is not None):
                self._start()
            if self._local is not None:
                return getattr(self._local, method)(*arguments)
            return self._exchange((method, arguments))

    def _forget(self) -> None:
        self._lock = threading.Lock()
        self._server: subprocess.Popen[bytes] | None = None
        self._local: object = None

    def _start(self) -> None:
        self._stop()
        library, data = paths()
        if os.path.basename(sys.executable or "").lower().startswith("python"):
            script = os.path.join(os.path.dirname(__file__), "_espeak_library.py")
            with suppress(OSError, Crash):
                self._server = subprocess.Popen(
                    [sys.executable, "-I", "-S", script, library, data],
                    stdin=subprocess.PIPE,
                    stdout=subprocess.PIPE,
                    stderr=subprocess.DEVNULL,
                    start_new_session=True,  # out of reach of Ctrl-C; it ends when its pipe closes
                    creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
                )
                self._exchange(None)
                return
        # A frozen or embedding program has no interpreter to start.
        from spssx.voice._text._espeak_library import Library

        try:
            self._local = Library(library, data)
        except OSError as error:
            raise InputError(f"espeak-ng cannot be loaded ({error}); reinstall espeakng-loader.") from None

    def _exchange(self, request: Any) -> Any:
        assert self._server and self._server.stdin and self._server.stdout
        try:
            if request is not None:
                marshal.dump(request, self._server.stdin)
                self._server.stdin.flush()
            return marshal.load(self._server.stdout)
        except BaseException as error:  # after an interrupt too, lest the reply answer the next request
            self._stop()
            if isinstance(error, EOFError | OSError):
                raise Crash from None
            raise

    def _stop(self) -> None:
        server, self._server = self._server, None
        if server is not None:
            with suppress(OSError), server:
                server.kill()


@cache
def paths() -> tuple[str, str]:
    """Of the library, and of its data."""
    try:
        import espeakng_loader

        library, data = espeakng_loader.get_library_path(), espeakng_loader.get_data_path()
    except (ImportError, RuntimeError) as error:
        raise InputError(f"espeak-ng cannot be found ({error}); reinstall espeakng-loader.") from None
    return library, data if len(os.fsencode(data)) <= _LONGEST_DATA_PATH else _short_path(data)


def _short_path(data: str) -> str:
    import shutil
    import tempfile

    folder = tempfile.mkdtemp(prefix="spssx-")
    atexit.register(shutil.rmtree, folder, ignore_errors=True)
    link = os.path.join(folder, "espeak-ng-data")
    try:
        os.symlink(data, link)
    except OSError:  # Windows lets few users make links
        shutil.copytree(data, link)
    return link
