# The names that __init__.py imports on first use, for type checkers and editors.
from spssx._errors import InputError as InputError
from spssx.adaptation._adapt import adapt as adapt
from spssx.adaptation._mix import mix as mix
from spssx.evaluation._compare import compare as compare
from spssx.evaluation._evaluate import evaluate as evaluate
from spssx.exporting._export import export as export
from spssx.training._align import align as align
from spssx.training._check import check as check
from spssx.training._split import split as split
from spssx.training._train import train as train
from spssx.voice._speech import Span as Span
from spssx.voice._speech import Speech as Speech
from spssx.voice._trajectories import Trajectories as Trajectories
from spssx.voice._voice import Voice as Voice

__version__: str
