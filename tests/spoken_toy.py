"""The toy speaker reading words, for training from text with the language "letters"."""

import numpy as np
import soundfile
from toy import sound

RATE = 16000


def write_spoken_corpus(folder, count=24, seed=0):
    """Recordings with a .txt beside each. Returns, by name, the words' true times in seconds."""
    rng, times = np.random.default_rng(seed), {}
    folder.mkdir(parents=True)
    for index in range(count):
        words = ["".join(rng.choice(list(kind)) for kind in ("msh", "aiu") * 2) for _ in range(3)]
        sounds, name = [sound("pau", 0, 0, RATE, rng)], f"take {index:02}"
        times[name] = []
        for number, word in enumerate(words, 1):
            start = sum(map(len, sounds))
            sounds += [sound(letter, 0, 4 * number, RATE, rng) for letter in word]
            times[name].append((start / RATE, sum(map(len, sounds)) / RATE))
            if number == len(words) or rng.random() < 0.3:
                sounds += [sound("pau", 0, 0, RATE, rng), sound("pau", 0, 0, RATE, rng)]
        soundfile.write(folder / f"{name}.wav", np.concatenate(sounds), RATE)
        # The comma says nothing of where the pauses are.
        (folder / f"{name}.txt").write_text("{}, {} {}.".format(*words))
    return times
