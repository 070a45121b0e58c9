"""The corpus's question file on its labels, against nnmnkwii."""

import fnmatch
import re

import numpy as np
from nnmnkwii.frontend.merlin import pattern_matching_binary
from nnmnkwii.io.hts import load_question_set

from bench.speed._timing import CORPUS, Row, best_seconds, corpus_names
from spssx.corpus._questions._question_file import read_questions
from spssx.voice._label_file import read_label
from spssx.voice._questions import QuestionSet


def measure() -> list[Row]:
    labels = [read_label(CORPUS / "labels" / f"{name}.lab") for name in corpus_names("dev.list")]
    contexts = [context for label in labels for context in label.contexts]
    questions = read_questions(CORPUS / "questions.hed")
    expressions, _ = load_question_set(CORPUS / "questions.hed")

    def ours() -> np.ndarray:
        """Builds the automaton anew and unpacks the bits, though training does neither per utterance."""
        return QuestionSet(questions.names, questions.patterns).ask(contexts).dense()

    def theirs() -> np.ndarray:
        return np.vstack([pattern_matching_binary(expressions, context) for context in contexts])

    # nnmnkwii takes `?` literally, so fnmatch answers the questions that use it.
    expected = theirs()
    for column, patterns in enumerate(questions.patterns):
        if "?" in "".join(patterns):
            expression = re.compile("|".join(map(fnmatch.translate, patterns)))
            expected[:, column] = [bool(expression.match(context)) for context in contexts]
    np.testing.assert_array_equal(ours(), expected)
    work = f"{len(questions):,} questions on {len(contexts):,} labels"
    return [Row(work, best_seconds(ours), "nnmnkwii", best_seconds(theirs, repeats=2), target=100)]
