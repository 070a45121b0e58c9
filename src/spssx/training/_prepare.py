"""From a folder of recordings to an aligned corpus: the part of training that all models share."""

import os
import tempfile
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import TypeAlias

from threadpoolctl import threadpool_limits

from spssx._errors import log
from spssx._workers import Workers
from spssx.alignment._alignment import align_corpus, labels_of
from spssx.alignment._data import TrainingData
from spssx.alignment._long._corpus import in_sentences
from spssx.alignment._mismatches import match
from spssx.alignment._stages import Stages
from spssx.alignment._transcripts import front_end_for, read_transcripts
from spssx.corpus._analysed import AnalysedCorpus
from spssx.corpus._cache import Cache
from spssx.corpus._extract import extract_features
from spssx.corpus._questions._question_file import read_questions
from spssx.corpus._questions._text_questions import text_questions
from spssx.corpus._read import read_corpus
from spssx.training._config import Config
from spssx.voice._questions import QuestionSet
from spssx.voice._text._front_end import FrontEnd

PathLike: TypeAlias = str | os.PathLike[str]


@dataclass(frozen=True)
class Source:
    """The recordings, and where their contexts and questions come from."""

    corpus: PathLike
    ids: PathLike | Sequence[str] | None = None
    limit: int | None = None
    language: str | None = None
    lexicon: PathLike | None = None
    from_text: bool = False
    questions: PathLike | None = None
    rules: PathLike | None = None


@dataclass(frozen=True, eq=False)
class Prepared:
    analysed: AnalysedCorpus  # the utterances of `data`, in its order
    data: TrainingData
    front_end: FrontEnd | None
    stages: Stages

    @property
    def language(self) -> str | None:
        return self.front_end.language if self.front_end else None


@dataclass(frozen=True, eq=False)
class Screened:
    """The utterances that match what they are said to say, each with a label."""

    analysed: AnalysedCorpus
    misfits: dict[str, float]  # worst first, and of those that were left out too
    front_end: FrontEnd | None
    questions: QuestionSet | None
    stages: Stages


@contextmanager
def prepare(source: Source, config: Config, work: PathLike | None, workers: Workers) -> Iterator[Prepared]:
    """Frames can be read as long as the `with` block lasts. Without `work`, nothing is kept."""
    with screen(source, config, work, workers) as screened:
        analysed, front_end, questions = screened.analysed, screened.front_end, screened.questions
        if front_end and questions is None:
            questions = text_questions([each for label in labels_of(analysed) for each in label.contexts])
        options = config.suited_to(front_end.language if front_end else None).alignment
        analysed, data, stages = align_corpus(analysed, questions, options, screened.stages, workers)
        yield Prepared(analysed, data, front_end and front_end.having_heard(data.contexts.labels), stages)


@contextmanager
def screen(source: Source, config: Config, work: PathLike | None, workers: Workers) -> Iterator[Screened]:
    """All that `check` shares with training. Whatever can fail quickly comes before the analysis."""
    corpus = read_corpus(Path(source.corpus), source.ids, source.limit, source.from_text, source.language)
    question_file = source.questions or corpus.questions
    given = None if question_file is None else read_questions(question_file)
    front_end = None
    if corpus.utterances[0].label is None:
        front_end = front_end_for(corpus, source.language, source.lexicon, source.rules)
    elif source.language or source.lexicon or source.rules:
        log.warning("%s has labels, so its text is not read; add --from-text to use the text.", corpus.path)
    config = config.suited_to(front_end.language if front_end else None)
    with ExitStack() as stack:
        # BLAS threads would fight ours for the cores, and make results depend on their number.
        stack.enter_context(threadpool_limits(1))
        folder = Path(work or stack.enter_context(tempfile.TemporaryDirectory(prefix="spssx-")))
        corpus = stack.enter_context(in_sentences(corpus, front_end, folder, workers))
        corpus, reading = read_transcripts(corpus, front_end)
        analysed = stack.enter_context(extract_features(corpus, config.analysis, folder, workers))
        stages = Stages(Cache(folder / "stages", analysed.frames.path.parent))
        analysed, misfits = match(analysed, reading, config.alignment, stages, workers)
        yield Screened(analysed, misfits, front_end, given, stages)
