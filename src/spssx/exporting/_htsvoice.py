"""What an .htsvoice file holds."""

from dataclasses import dataclass

from spssx._arrays import Floats
from spssx.regions._hard_tree import HardTree
from spssx.voice._questions import QuestionSet


@dataclass(frozen=True, eq=False)
class Clusters:
    """A tree for each state, and a row for each leaf: means, variances and perhaps the voiced weight."""

    trees: tuple[HardTree, ...]
    rows: tuple[Floats, ...]


@dataclass(frozen=True, eq=False)
class HtsStream:
    name: str
    size: int  # static features
    windows: tuple[Floats, ...]  # each with as many taps as the file gives it
    clusters: Clusters
    multi_space: bool = False
    option: str = ""
    global_variance: Clusters | None = None  # one tree, asked about an utterance's first phone


@dataclass(frozen=True, eq=False)
class HtsVoice:
    rate: int
    frame_shift: int
    questions: QuestionSet  # of all the trees
    duration: Clusters  # one tree, whose rows cover all the states
    streams: tuple[HtsStream, ...]  # spectrum, log F0, then perhaps the excitation
    gv_off: tuple[str, ...]  # patterns of the phones that global variance leaves alone
    label_format: str = "HTS_TTS_ENG"
    label_version: str = "1.0"
    comment: str = ""
    notice: str = ""  # text after the data, which the engines do not read

    @property
    def states(self) -> int:
        return self.duration.rows[0].shape[1] // 2
