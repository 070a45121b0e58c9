# The names that __init__.py imports on first use, for type checkers and editors.
from spssx.generation._band import BandCholesky as BandCholesky
from spssx.generation._trajectory import generate_trajectory as generate_trajectory
from spssx.generation._trajectory import trajectory_precision as trajectory_precision
from spssx.generation._windows import append_deltas as append_deltas
