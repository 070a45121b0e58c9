"""The sample of training contexts that a voice keeps, so that it can be distilled without its corpus."""

from collections.abc import Sequence

from spssx.voice._label import phone_of

MOST_SEEDS = 10_000
RUN = 50  # neighbours share most of their fields, so runs of them compress well


def seed_contexts(contexts: Sequence[str]) -> str:
    """One context a line: runs spread evenly through the corpus, and one for each phone that they miss."""
    stride = max(RUN, RUN * len(contexts) // MOST_SEEDS)
    kept = [context for start in range(0, len(contexts), stride) for context in contexts[start : start + RUN]]
    covered = set(map(phone_of, kept))
    examples = {phone_of(context): context for context in contexts}
    return "\n".join(kept + [context for phone, context in examples.items() if phone not in covered])
