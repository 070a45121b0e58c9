"""A recipe and the user's configuration, resolved into every option of a training run."""

import os
import tomllib
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import asdict, dataclass, replace
from pathlib import Path
from typing import Any, Self, TypeAlias

from spssx._errors import InputError, suggest
from spssx._options import option, parse_options
from spssx._text_file import read_text
from spssx.alignment._baseline import AlignmentOptions
from spssx.audio._spec import AnalysisOptions
from spssx.fitting._blend import blend_options
from spssx.fitting._fitter import Choice
from spssx.fitting._pretrained._recipe import NetworkOptions
from spssx.fitting._registry import DEFAULT_FROM_BASE, fitter_of, recipe_of
from spssx.voice._model import STREAMS
from spssx.voice._synthesis import SynthesisOptions
from spssx.voice._text._locales import LETTERS_ONLY

ConfigSource: TypeAlias = str | os.PathLike[str] | Mapping[str, Any] | None

_TABLES = ("analysis", "alignment", "synthesis", "network", *STREAMS)
_BASE_FRAME_MS, _FRAME_TOLERANCE = 5.0, 0.1


@dataclass(frozen=True)
class _Top:
    model: str = "default"
    held_out_alignments: int = option(0, 0, 100)
    realignments: int = option(0, 0, 100)


@dataclass(frozen=True)
class Config:
    model: str
    held_out_alignments: int
    realignments: int
    analysis: AnalysisOptions
    alignment: AlignmentOptions
    synthesis: SynthesisOptions
    network: NetworkOptions
    streams: Mapping[str, Choice]
    with_phonemes: Self | None = None  # what `default` becomes if the text is read as phonemes

    @property
    def uses_base(self) -> bool:
        return any(choice.uses("network") for choice in self.streams.values())

    def suited_to(self, language: str | None) -> Self:
        """The configuration for a corpus whose text is read in `language`, or that has labels."""
        if language is None and self.uses_base:
            raise InputError(
                "the model 'network' learns from text, and this corpus has labels; "
                "add --from-text if it has transcripts, or choose --model forest."
            )
        if self.with_phonemes and language not in (None, LETTERS_ONLY):
            return self.with_phonemes
        return replace(self, with_phonemes=None)

    def tables(self) -> dict[str, Any]:
        """Every option, in the form that `resolve_config` reads."""
        tables = {name: asdict(getattr(self, name)) for name in _TABLES if name not in STREAMS}
        streams = {stream: choice.table() for stream, choice in self.streams.items()}
        return {name: getattr(self, name) for name in asdict(_Top())} | tables | streams


def resolve_config(model: str | None = None, source: ConfigSource = None) -> Config:
    """`model` overrides the configuration's, whose other settings override that model's recipe."""
    given, where = _load(source)
    for key, value in given.items():
        if key not in (known := (*_TABLES, *asdict(_Top()))):
            raise InputError(f"{where} there is no table or option '{key}'; {suggest(str(key), known)}")
        if key in _TABLES and not isinstance(value, Mapping):
            raise InputError(f"{where} {key} must be a table, begun by the line [{key}].")
    top = {key: value for key, value in given.items() if key not in _TABLES}
    name = model or parse_options(_Top, top, where).model
    with _located("" if model else where):
        recipe = recipe_of(name)
    config = _resolved(name, recipe, given, where)
    if config.uses_base and not _base_serves(config.analysis):
        raise InputError(
            f"{where} the model 'network' needs a mel-cepstrum every {_BASE_FRAME_MS:g} ms; "
            "take spectrum and frame_ms out of [analysis], or choose --model forest."
        )
    # A configuration that sets a stream's options was written for the forests, which have them.
    if name == "default" and _base_serves(config.analysis) and not given.keys() & set(STREAMS):
        return replace(config, with_phonemes=_resolved(name, recipe_of(DEFAULT_FROM_BASE), given, where))
    return config


def _base_serves(analysis: AnalysisOptions) -> bool:
    usual_frames = abs(analysis.frame_ms / _BASE_FRAME_MS - 1) <= _FRAME_TOLERANCE
    return usual_frames and analysis.spectrum == "mel-cepstrum"


def _resolved(name: str, recipe: Mapping[str, Any], given: Mapping[str, Any], where: str) -> Config:
    def parsed(kind: type, table: str) -> Any:
        return parse_options(kind, {**recipe.get(table, {}), **given.get(table, {})}, f"{where} [{table}]")

    top = {key: value for key, value in {**recipe, **given}.items() if key not in _TABLES}
    rounds = parse_options(_Top, top, where)
    alignment = parsed(AlignmentOptions, "alignment")
    streams: dict[str, Choice] = {}
    for stream in STREAMS:
        # Unless told otherwise an HSMM stream is the aligning one, and its voicing shares its pitch's trees.
        shares_pitch = stream == "voicing" and streams["pitch"].kind.name == "hsmm"
        hsmm = asdict(streams["pitch"].options if shares_pitch else alignment.hsmm)
        streams[stream] = _choose(
            stream, recipe.get(stream, {}), given.get(stream, {}), hsmm, f"{where} [{stream}]"
        )
    return Config(
        name,
        rounds.held_out_alignments,
        rounds.realignments,
        parsed(AnalysisOptions, "analysis"),
        alignment,
        parsed(SynthesisOptions, "synthesis"),
        parsed(NetworkOptions, "network"),
        streams,
    )


def _choose(
    stream: str, recipe: Mapping[str, Any], given: Mapping[str, Any], hsmm: Mapping[str, Any], where: str
) -> Choice:
    name = str(given.get("model", recipe.get("model", "hsmm")))
    with _located(where):
        kind = fitter_of(name)
    if stream not in kind.streams:
        raise InputError(f"{where} '{name}' cannot model {stream}; it models {', '.join(kind.streams)}.")
    if name != recipe.get("model"):
        own = kind.recipe.get(stream, {})
        recipe = own if own.get("model") == name else {}
    table = {**(hsmm if name == "hsmm" else {}), **recipe, **given}
    table.pop("model", None)
    if name == "blend":

        def member(own: Mapping[str, Any], place: str) -> Choice:
            return _choose(stream, {}, own, hsmm, place)

        return Choice(kind, blend_options(table, member, where))
    return Choice(kind, parse_options(kind.Options, table, where))


@contextmanager
def _located(where: str) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise InputError(f"{where} {error}".lstrip()) from None


def _load(source: ConfigSource) -> tuple[Mapping[str, Any], str]:
    if source is None or isinstance(source, Mapping):
        return source or {}, "configuration:"
    try:
        return tomllib.loads(read_text(Path(source)).replace("\xa0", " ")), f"{source}:"
    except (tomllib.TOMLDecodeError, RecursionError) as error:
        remedy = 'write each line as [table], key = number or key = "text"'
        raise InputError(f"{source}: {error}; {remedy}.") from None
