# cython: language_level=3, boundscheck=False, wraparound=False, initializedcheck=False
"""Answers the questions about a whole corpus's labels, through the engine's matcher."""

from cpython.exc cimport PyErr_CheckSignals
from libc.stdint cimport int32_t, uint64_t
from libcpp.memory cimport unique_ptr
from libcpp.vector cimport vector

import numpy as np

cdef extern from "Python.h":
    const char* PyUnicode_AsUTF8AndSize(object text, Py_ssize_t* size) except NULL

cdef extern from "engine/labels/matcher.h" nogil:
    cdef cppclass Text "std::string_view":
        Text()
        Text(const char*, size_t)

    cdef cppclass Rows "spssx::Matrix<spssx::Word>":
        Rows(uint64_t*, Py_ssize_t, Py_ssize_t)

    cdef cppclass EngineMatcher "spssx::Matcher":
        EngineMatcher(vector[Text]&, vector[int32_t]&) except +
        Py_ssize_t words()
        void answer(vector[Text]&, Rows) except +

cdef Py_ssize_t BATCH = 2048  # labels between two looks at Ctrl-C


cdef void view(tuple texts, vector[Text]& out) except *:
    cdef Py_ssize_t size = 0
    cdef const char* data
    out.clear()
    for text in texts:
        data = PyUnicode_AsUTF8AndSize(text, &size)
        out.push_back(Text(data, size))


cdef class Matcher:
    cdef unique_ptr[EngineMatcher] matcher

    def __cinit__(self, tuple patterns not None, vector[int32_t] counts):
        cdef vector[Text] texts
        view(patterns, texts)
        self.matcher.reset(new EngineMatcher(texts, counts))

    def answer(self, tuple labels not None):
        """(labels, words) of uint64: question q is bit q % 64 of word q // 64."""
        cdef Py_ssize_t words = self.matcher.get().words(), first
        result = np.zeros((len(labels), words), np.uint64)
        cdef uint64_t[:, ::1] answers = result
        cdef vector[Text] texts
        for first in range(0, len(labels) if words else 0, BATCH):
            PyErr_CheckSignals()
            view(labels[first : first + BATCH], texts)
            with nogil:
                self.matcher.get().answer(texts, Rows(&answers[first, 0], texts.size(), words))
        return result
