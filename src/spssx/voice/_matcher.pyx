# cython: language_level=3, boundscheck=False, wraparound=False, initializedcheck=False, cdivision=True
"""Matches thousands of globs in one pass over a label, and reads the numbers in it.

Globs are hts_engine's: `*` is any run of bytes, `?` any one byte, and the whole label must match.
Each distinct glob gives one literal key to an automaton (Aho and Corasick, 1975). Most globs are nothing but
their key; the others are checked in full only where their key turns up.
"""

from cpython.exc cimport PyErr_CheckSignals
from libc.math cimport NAN
from libc.stdint cimport uint64_t
from libc.string cimport memchr, memcmp
from libcpp.string cimport string
from libcpp.vector cimport vector

import numpy as np

cdef extern from "Python.h":
    const char* PyUnicode_AsUTF8AndSize(object text, Py_ssize_t* size) except NULL

cdef enum:
    # UTF-8 never uses these two bytes, so they can stand for a label's ends.
    START = 0xFE
    END = 0xFF
    LONGEST_KEY = 12  # bounds the automaton's size
    MOST_DIGITS = 30  # a float32 can hold that

cdef enum Check:
    NOTHING   # the key is the whole glob
    IN_PLACE  # no inner `*`: the key's position fixes the glob's
    IN_FULL


cdef cppclass Glob:
    string text
    string core      # with START and END for its anchors, and without its outer stars
    Check check
    int key_end      # in `core`
    int next         # the next glob to try when this one's key is found, or -1
    vector[int] words
    vector[uint64_t] masks


cdef bint matches(const char* glob, Py_ssize_t glob_size, const char* text, Py_ssize_t size) noexcept:
    # Only the latest star is ever retried, so the work is never exponential.
    cdef Py_ssize_t g = 0, t = 0, after_star = -1, retry = 0
    while t < size:
        if g < glob_size and glob[g] == c'*':
            g += 1
            if g == glob_size:
                return True
            after_star, retry = g, t
        elif g < glob_size and (glob[g] == text[t] or glob[g] == c'?'):
            g += 1
            t += 1
        elif after_star >= 0:
            retry += 1
            g, t = after_star, retry
        else:
            return False
    while g < glob_size and glob[g] == c'*':
        g += 1
    return g == glob_size


cdef inline bint fits_at(const string& core, const string& marked, Py_ssize_t start) noexcept:
    cdef size_t i
    if start < 0 or start + core.size() > marked.size():
        return False
    for i in range(core.size()):
        if core[i] != marked[start + i] and (core[i] != c'?' or <unsigned char>marked[start + i] >= START):
            return False
    return True


cdef class Matcher:
    cdef vector[Glob] globs
    cdef unsigned char column[256]  # 0 for the bytes that no key holds
    cdef int columns
    cdef vector[int] step           # (states, columns)
    cdef vector[int] first          # each state's first glob, or -1
    cdef int keyless                # the first of the globs that are all wildcards
    cdef Py_ssize_t word_count

    def __cinit__(self, patterns):
        cdef dict places = {}
        cdef list keys = []
        cdef Glob* glob
        cdef int question = 0
        for alternatives in patterns:
            for pattern in alternatives:
                place = places.get(pattern)
                if place is None:
                    place = places[pattern] = len(keys)
                    keys.append(self.add_glob(pattern.encode()))
                glob = &self.globs[<size_t>place]
                if glob.words.empty() or glob.words.back() != question >> 6:
                    glob.words.push_back(question >> 6)
                    glob.masks.push_back(0)
                glob.masks[glob.masks.size() - 1] |= (<uint64_t>1) << (question & 63)
            question += 1
        self.word_count = (question + 63) >> 6
        self.add_keys(keys)

    cdef bytes add_glob(self, bytes text):
        cdef bytes core = (b"" if text.startswith(b"*") else b"\xfe") + text.strip(b"*")
        core += b"" if text.endswith(b"*") else b"\xff"
        cdef bytes key = max(core.replace(b"?", b"*").split(b"*"), key=len)[:LONGEST_KEY]
        self.globs.resize(self.globs.size() + 1)
        cdef Glob* glob = &self.globs.back()
        glob.text = text
        glob.core = core
        glob.key_end = core.find(key) + len(key)
        glob.check = IN_FULL if b"*" in core or not key else NOTHING if key == core else IN_PLACE
        return key

    cdef add_keys(self, list keys):
        cdef unsigned char byte
        cdef bytes key
        cdef int index, state, c, child, fallback
        self.columns = 1
        for key in keys:
            for byte in key:
                if not self.column[byte]:
                    self.column[byte] = self.columns
                    self.columns += 1
        self.step.assign(self.columns, 0)
        self.first.assign(1, -1)
        cdef vector[int] last = self.first
        for index, key in enumerate(keys):
            state = 0
            for byte in key:
                c = state * self.columns + self.column[byte]
                if not self.step[c]:
                    self.step[c] = self.first.size()
                    self.step.resize(self.step.size() + self.columns, 0)
                    self.first.push_back(-1)
                    last.push_back(-1)
                state = self.step[c]
            if last[state] < 0:
                last[state] = index
            self.globs[index].next = self.first[state]
            self.first[state] = index
        self.keyless = self.first[0]
        self.first[0] = -1

        # Breadth first, each state inherits the steps and the globs of its longest proper suffix.
        cdef vector[int] suffix = vector[int](self.first.size(), 0), queue = vector[int](1, 0)
        for index in range(<int>self.first.size()):
            state = queue[index]
            if last[state] < 0:
                self.first[state] = self.first[suffix[state]]
            elif state:
                self.globs[last[state]].next = self.first[suffix[state]]
            for c in range(self.columns):
                child = self.step[state * self.columns + c]
                fallback = self.step[suffix[state] * self.columns + c] if state else 0
                if child:
                    suffix[child] = fallback
                    queue.push_back(child)
                else:
                    self.step[state * self.columns + c] = fallback

    cdef void try_globs(self, int index, const string& marked, Py_ssize_t end, Py_ssize_t row,
                        Py_ssize_t* tried, uint64_t* answers) noexcept:
        cdef Glob* glob
        cdef bint found
        cdef size_t i
        while index >= 0:
            glob = &self.globs[index]
            if glob.check == IN_FULL:
                found = tried[index] != row and matches(
                    glob.text.data(), glob.text.size(), marked.data() + 1, marked.size() - 2)
                tried[index] = row
            else:
                found = glob.check == NOTHING or fits_at(glob.core, marked, end - glob.key_end)
            if found:
                for i in range(glob.words.size()):
                    answers[glob.words[i]] |= glob.masks[i]
            index = glob.next

    def answer(self, tuple labels not None):
        """(labels, words) of uint64: question q is bit q % 64 of word q // 64."""
        result = np.zeros((len(labels), self.word_count), np.uint64)
        if self.globs.empty():
            return result
        cdef uint64_t[:, ::1] answers = result
        cdef vector[Py_ssize_t] tried = vector[Py_ssize_t](self.globs.size(), -1)
        cdef string marked
        cdef const char* text
        cdef Py_ssize_t row, i, size = 0
        cdef int state
        for row in range(len(labels)):
            PyErr_CheckSignals()
            text = PyUnicode_AsUTF8AndSize(labels[row], &size)
            marked.assign(<size_t>1, <char>START).append(text, size).push_back(<char>END)
            self.try_globs(self.keyless, marked, 0, row, tried.data(), &answers[row, 0])
            state = 0
            for i in range(size + 2):
                state = self.step[state * self.columns + self.column[<unsigned char>marked[i]]]
                if self.first[state] >= 0:
                    self.try_globs(self.first[state], marked, i + 1, row, tried.data(), &answers[row, 0])
        return result


cdef inline double number_at(const char* text, Py_ssize_t start, bint signed_, bint decimal,
                             Py_ssize_t* end) noexcept:
    cdef bint negative = signed_ and text[start] == c'-', fraction = False
    cdef Py_ssize_t i = start + negative, digits = 0
    cdef double value = 0, scale = 1
    while digits <= MOST_DIGITS:  # the text ends in a zero byte
        if c'0' <= text[i] <= c'9':
            value = 10 * value + (text[i] - c'0')
            scale *= 10 if fraction else 1
            digits += 1
        elif text[i] == c'.' and decimal and not fraction:
            fraction = True
        else:
            break
        i += 1
    end[0] = i
    return (-value if negative else value) / scale if 0 < digits <= MOST_DIGITS else NAN


def read_numbers(tuple labels not None, bytes before not None, bytes after not None, bint signed, bint decimal):
    """Each label's first number that lies between matches of two globs, as float32; NaN where none does."""
    result = np.full(len(labels), np.nan, np.float32)
    cdef float[::1] numbers = result
    cdef const char* left = before
    cdef const char* right = after
    cdef Py_ssize_t left_size = len(before), right_size = len(after), row, start, end = 0, size = 0
    cdef char last = left[left_size - 1] if left_size else c'*'
    cdef Py_ssize_t literal = left_size - 1 - max(before.rfind(b"*"), before.rfind(b"?"))
    cdef char following = right[0] if right_size else c'*'
    cdef const char* text
    cdef const char* found
    cdef double number
    for row in range(len(labels)):
        PyErr_CheckSignals()
        text = PyUnicode_AsUTF8AndSize(labels[row], &size)
        start = 0
        while start < size:
            if literal:
                found = <const char*>memchr(text + start, last, size - start - 1)
                if not found:
                    break
                start = found - text + 1
                if start < literal or memcmp(text + start - literal, left + left_size - literal, literal):
                    continue
            number = number_at(text, start, signed, decimal, &end)
            if (number == number and (following == c'*' or following == c'?' or text[end] == following)
                    and matches(right, right_size, text + end, size - end)
                    and matches(left, left_size, text, start)):
                numbers[row] = <float>number
                break
            start += not literal
    return result
