"""An item in NVDA's Tools menu that adds a voice file to the user's voices."""

from __future__ import annotations

import os
import shutil
from contextlib import suppress

import globalPluginHandler
import globalVars
import gui
import synthDriverHandler
import wx
from synthDrivers.spssx._library import ReaderError, require_voice, voice_folder

_TITLE = "Add an spssx voice"
_BUILT_IN = "built-in"


def _confirm(question: str) -> bool:
    return wx.MessageBox(question, _TITLE, wx.YES_NO | wx.ICON_QUESTION, gui.mainFrame) == wx.YES


def _choose_file() -> str | None:
    style = wx.FD_OPEN | wx.FD_FILE_MUST_EXIST
    with wx.FileDialog(
        gui.mainFrame, _TITLE, wildcard="spssx voices (*.spssx)|*.spssx", style=style
    ) as dialog:
        return dialog.GetPath() if dialog.ShowModal() == wx.ID_OK else None


def _copy(source: str, target: str) -> None:
    """The synthesiser never sees half a file, and a failure leaves an older voice as it was."""
    partial = target + ".partial"
    os.makedirs(os.path.dirname(target), exist_ok=True)
    try:
        shutil.copyfile(source, partial)
        os.replace(partial, target)
    finally:
        with suppress(FileNotFoundError):
            os.remove(partial)


def _use(name: str) -> None:
    if synthDriverHandler.getSynth().name == "spssx" or synthDriverHandler.setSynth("spssx"):
        synth = synthDriverHandler.getSynth()
        synthDriverHandler.changeVoice(synth, name)
        synth.saveSettings()


def _add(source: str) -> None:
    require_voice(source)
    name = os.path.splitext(os.path.basename(source))[0].strip(". ")
    if name in ("", _BUILT_IN):
        raise ReaderError("A voice takes its file's name, and cannot have this one. Rename the file.")
    target = os.path.join(voice_folder(), name + ".spssx")
    if os.path.exists(target) and not _confirm(f"You already have a voice named {name}. Replace it?"):
        return
    _copy(source, target)
    if _confirm(f"The voice {name} has been added. Use it now?"):
        _use(name)


class GlobalPlugin(globalPluginHandler.GlobalPlugin):
    def __init__(self) -> None:
        super().__init__()
        self._item = None
        # A file dialogue on a secure screen would open the whole computer to whoever is there.
        if not globalVars.appArgs.secure:
            tray = gui.mainFrame.sysTrayIcon
            self._item = tray.toolsMenu.Append(wx.ID_ANY, "Add an spss&x voice...")
            tray.Bind(wx.EVT_MENU, self._on_add, self._item)

    def terminate(self) -> None:
        if self._item is not None:
            with suppress(RuntimeError):  # at NVDA's exit, the menu may have gone first
                gui.mainFrame.sysTrayIcon.toolsMenu.Remove(self._item)
        super().terminate()

    def _on_add(self, _event: wx.CommandEvent) -> None:
        gui.mainFrame.prePopup()
        try:
            source = _choose_file()
            if source:
                _add(source)
        except (ReaderError, OSError) as error:
            wx.MessageBox(f"The voice was not added. {error}", _TITLE, wx.OK | wx.ICON_ERROR, gui.mainFrame)
        finally:
            gui.mainFrame.postPopup()
