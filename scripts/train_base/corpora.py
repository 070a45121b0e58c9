"""The public corpora that the base learns from: where each lies, who speaks in it, and whom to credit."""

import csv
import gzip
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from pathlib import Path

# A man and a woman of dev-clean stay out of the base, so that settings can be chosen on new speakers.
TUNING_SPEAKERS = ("librispeech-1272", "librispeech-1988")
_FEWEST_CLIPS = 50  # of a Common Voice speaker: about three minutes, which can be aligned on their own


@dataclass(frozen=True)
class Speaker:
    name: str
    language: str
    texts: dict[Path, str]  # by recording


@dataclass(frozen=True)
class PublicCorpus:
    folder: str  # within the folder of sources
    copy: str  # where a whole public copy is
    credit: str
    read: Callable[[Path], Iterator[Speaker]]


def librispeech(folder: Path) -> Iterator[Speaker]:
    for reader in sorted(path for path in folder.iterdir() if path.name.isdigit()):
        texts = {}
        for table in sorted(reader.glob("*/*.trans.txt")):
            for line in table.read_text().splitlines():
                name, text = line.split(maxsplit=1)
                texts[table.parent / f"{name}.flac"] = text.lower()  # capitals would be spelt out
        yield Speaker(f"librispeech-{reader.name}", "en-us", texts)


def _arctic(folder: Path) -> Iterator[Speaker]:
    """Only the sentences of train.list, since the others score the built-in voice."""
    prompts = dict(line.split("\t") for line in (folder / "prompts.tsv").read_text().splitlines())
    names = (folder / "train.list").read_text().split()
    yield Speaker("slt", "en-us", {folder / "wav" / f"{name}.flac": prompts[name] for name in names})


def _rhasspy(name: str, language: str, recordings: str, folder: Path) -> Iterator[Speaker]:
    lines = (folder / "metadata.csv").read_text(encoding="utf-8").splitlines()
    prompts = dict(line.split("|", 1) for line in lines)
    paths = sorted(folder.glob(recordings))
    yield Speaker(name, language, {path: prompts[path.stem] for path in paths if path.stem in prompts})


def _asterisk(folder: Path) -> Iterator[Speaker]:
    """Brackets hold notes for the speaker, so a prompt with any is left out."""
    table = folder / "usr/share/doc/asterisk-core-sounds-it/core-sounds-it.txt.gz"
    texts = {}
    for line in gzip.decompress(table.read_bytes()).decode("utf-8-sig").splitlines():
        name, _, text = line.partition(": ")
        recording = folder / "usr/share/asterisk/sounds/it_IT_m_Carlo" / f"{name}.g722"
        if text.strip() and recording.is_file() and not set(text) & set("([<"):
            texts[recording] = text.strip()
    yield Speaker("carlo", "it", texts)


def _common_voice(folder: Path) -> Iterator[Speaker]:
    clients: dict[str, dict[Path, str]] = {}
    for table in "validated.tsv", "other.tsv":
        with (folder / table).open(encoding="utf-8", newline="") as file:
            for row in csv.DictReader(file, delimiter="\t", quoting=csv.QUOTE_NONE):
                clients.setdefault(row["client_id"], {})[folder / "clips" / row["path"]] = row["sentence"]
    for client, texts in sorted(clients.items()):
        if len(texts) >= _FEWEST_CLIPS:
            yield Speaker(f"common-voice-{client[:8]}", "fa", texts)


_LIBRISPEECH = "LibriSpeech, by Vassil Panayotov, Guoguo Chen, Daniel Povey and Sanjeev Khudanpur (CC BY 4.0)"
_RHASSPY = "the Rhasspy voice datasets kerstin, flemishguy and nathalie (CC0)"

CORPORA = (
    PublicCorpus(
        "arctic-slt",
        "festvox.org/cmu_arctic",
        "CMU ARCTIC slt, Copyright (c) 2003 Carnegie Mellon University (terms below)",
        _arctic,
    ),
    PublicCorpus(
        "GenderClassification/LibriSpeech/dev-clean",
        "github.com/marpam/GenderClassification",
        _LIBRISPEECH,
        librispeech,
    ),
    PublicCorpus(
        "Voice-Age/LibriSpeech/train-clean-5", "github.com/zhangrui0712/Voice-Age", _LIBRISPEECH, librispeech
    ),
    PublicCorpus(
        "dataset-voice-kerstin",
        "github.com/rhasspy/dataset-voice-kerstin",
        _RHASSPY,
        partial(_rhasspy, "kerstin", "de", "verified/*.flac"),
    ),
    PublicCorpus(
        "dataset-voice-flemishguy",
        "github.com/rhasspy/dataset-voice-flemishguy",
        _RHASSPY,
        partial(_rhasspy, "flemishguy", "nl", "wavs/*.wav"),
    ),
    PublicCorpus(
        "dataset-voice-nathalie",
        "github.com/rhasspy/dataset-voice-nathalie",
        _RHASSPY,
        partial(_rhasspy, "nathalie", "nl", "verified/*.flac"),
    ),
    PublicCorpus(
        "asterisk",
        "Debian's asterisk-core-sounds-it and asterisk-core-sounds-it-g722",
        "Asterisk's Italian prompts, Copyright 2012 Carlo Flora (CC BY 3.0)",
        _asterisk,
    ),
    PublicCorpus("SR", "github.com/yasaman999/SR", "Mozilla Common Voice, Persian (CC0)", _common_voice),
)


def notice_of(sources: Path) -> str:
    """The credit that every voice from the base carries. ARCTIC's terms must be passed on whole."""
    credits = "".join(f"- {credit}\n" for credit in dict.fromkeys(corpus.credit for corpus in CORPORA))
    terms = (sources / "arctic-slt" / "COPYING").read_text(encoding="utf-8")
    return (
        "This voice was fine-tuned from spssx's base model, which holds parameters and no recordings. "
        f"The base was trained on:\n{credits}"
        "The CC BY licences are at creativecommons.org/licenses/by/4.0 and /by/3.0.\n\n"
        f"{terms}"
    )
