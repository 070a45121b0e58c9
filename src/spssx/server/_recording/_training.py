"""Training in a child process, so that the page stays responsive and the work can be stopped."""

import json
import subprocess
import sys
import threading
from contextlib import suppress
from pathlib import Path
from typing import Any

from spssx._errors import InputError, log
from spssx.server._refusal import Refusal
from spssx.server._speaker import Speaker
from spssx.voice._voice import Voice

DRAFT = "draft"
_STOP_SECONDS = 10


class Training:
    """The newest voice of the folder is `file`, and `speaker` has it."""

    def __init__(self, folder: Path, language: str, speaker: Speaker) -> None:
        self._folder, self._language, self._speaker = folder, language, speaker
        self._child: subprocess.Popen[bytes] | None = None
        self._follower: threading.Thread | None = None
        self._news: dict[str, Any] = {}
        self.file: Path | None = None
        if trained := [file for file in map(self._output, (True, False)) if file.is_file()]:
            try:
                self._take_up(max(trained, key=lambda file: file.stat().st_mtime))
            except InputError as error:
                log.warning(str(error))

    @property
    def running(self) -> bool:
        return self._follower is not None and self._follower.is_alive()

    def state(self) -> dict[str, Any]:
        return {
            "running": self.running,
            "file": self.file and str(self.file),
            "is_draft": self.file == self._output(True),
            **self._news,
        }

    def start(self, draft: bool) -> None:
        if self.running:
            raise Refusal(409, "already_training", "A voice is being trained already.")
        output = self._output(draft)
        command = [sys.executable, "-P", "-m", f"{__package__}._trainee", str(self._folder), self._language]
        self._news = {"step": "Starting", "warnings": []}
        self._child = subprocess.Popen(
            [*command, str(output), *[DRAFT] * draft],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            # Ctrl-C is for the server, which then stops it.
            start_new_session=True,
            creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
        )
        self._follower = threading.Thread(target=self._follow, args=(self._child, output), daemon=True)
        self._follower.start()

    def stop(self) -> None:
        if self._child and self._child.stdin and self._follower and self.running:
            self._news["stopped"] = True
            self._child.stdin.close()
            self._follower.join(_STOP_SECONDS)
            self._child.kill()

    def _follow(self, child: subprocess.Popen[bytes], output: Path) -> None:
        with child:
            for line in child.stdout or ():
                with suppress(ValueError):  # a library may print too
                    news = dict(json.loads(line))
                    if "warning" in news:
                        self._news["warnings"].append(news.pop("warning"))
                    self._news |= news
            child.wait()
        try:
            if child.returncode:
                raise InputError("Training failed; the terminal may say why.")
            self._take_up(output)
        except InputError as error:
            self._news.setdefault("error", str(error))

    def _output(self, draft: bool) -> Path:
        return self._folder / ("draft.spssx" if draft else "voice.spssx")

    def _take_up(self, file: Path) -> None:
        self._speaker.offer({file.stem: Voice.load(file)})
        self.file = file
