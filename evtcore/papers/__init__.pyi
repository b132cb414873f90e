from ._names import PAPERS as PAPERS
from ._results import (
    load as load,
    recheck as recheck,
    reproduce as reproduce,
    scorecard as scorecard,
    settings as settings,
)
