"""Random answers to questions, of which four decide the targets."""

import numpy as np


def packed(answers):
    padded = np.pad(answers, ((0, 0), (0, -answers.shape[1] % 64)))
    return np.packbits(padded, axis=1, bitorder="little").view("<u8")


def problem(seed, rows=150, questions=70, outputs=3, noise=0.3):
    rng = np.random.default_rng(seed)
    answers = rng.random((rows, questions)) < rng.uniform(0.1, 0.9, questions)
    effects = rng.normal(size=(3, outputs))
    clean = np.column_stack([answers[:, 0], answers[:, 1] & answers[:, 66], answers[:, 2]]) @ effects
    targets = (clean + noise * rng.normal(size=clean.shape)).astype(np.float32)
    return answers, targets, rng.uniform(0.5, 2, rows).astype(np.float32), clean
