"""The toy voice, given a front end that reads its phones as letters."""

from dataclasses import replace

import spssx
from spssx.voice._text._front_end import FrontEnd

TEXT = "Masi humi, sama. Hama sumi mi! Misu?"


def reading_letters(voice):
    return spssx.Voice(replace(voice._parts, front_end=FrontEnd("letters")))
