"""The keys `search` and `objective`: what Optuna varies, and the score that it tries to improve."""

import math
from collections.abc import Collection, Mapping
from dataclasses import field, replace
from typing import Annotated, Literal

from pydantic import Field

from ...analysis.metrics import BUILT_IN_SCORES
from ...analysis.reference import WINDOWS
from ...geodata.errors import InputError, suggest
from ...geodata.estimate import PROPERTIES
from ...geodata.settings import Count, settings
from .dotted_keys import as_typed, construct, flatten, updated
from .groups import built_in_values
from .study import Study

MOST_TRIALS = 10_000


@settings
class Objective:
    """The score of a trial: a mean over its realisations and jobs.

    Parameters
    ----------
    metric
        `correlation`, `rmse`, `error_ratio`, `crps` or a score of your own. A search needs one, and
        `objective=NAME` is short for this.
    property, window
        The property and the window that are scored.
    backend
        The backend that is scored. By default it is the only one besides `background`.
    """

    metric: str | None = None
    property: str = "vp_vs"
    window: str = "long"
    backend: str | None = None

    def __str__(self) -> str:
        return f"{self.metric} of {self.property} from {self.backend}, in the {self.window} window"


@settings
class Range:
    """The numbers from `low` to `high`, both included. They are whole if the limits and the step are."""

    low: int | float
    high: int | float
    step: int | float | None = None
    log: bool = False

    def is_valid(self) -> bool:
        """Return whether it holds any numbers."""
        rises = -math.inf < self.low < self.high < math.inf and (self.step is None or self.step > 0)
        return rises and not (self.log and (self.low <= 0 or self.step))


@settings
class Search:
    """Each searched key's `Range` or list of choices, and how Optuna samples them.

    These are for Python and for files. On the command line, the keys under `hydra.sweeper` set them.

    Parameters
    ----------
    space
        By key, a list of values, or `low` and `high` with `log` or `step`. If both limits are integers, only
        integers are tried.
    trials
        The number of trials, at most 10,000. With another number, a search starts again.
    batch
        The number of trials that are proposed before the sampler sees their scores.
    direction
        `minimize` or `maximize`. By default it is the way in which the score improves.
    sampler
        A class in `optuna.samplers`, which `seed` seeds.
    sampler_settings
        That class's arguments.
    """

    space: dict[str, object] = field(default_factory=dict)
    trials: Annotated[Count, Field(le=MOST_TRIALS)] = 20
    batch: Count = 1
    direction: Literal["minimize", "maximize"] | None = None
    sampler: str = "TPESampler"
    sampler_settings: dict[str, object] = field(default_factory=dict)


def take_section(keys: dict[str, object], name: str) -> dict[str, object]:
    """Remove a section's keys, nested or dotted, and return them. A value of its own is under ""."""
    own = keys.pop(name, None)
    section = {} if own is None else dict(own) if isinstance(own, Mapping) else {"": own}
    dotted = [key for key in keys if key.startswith(f"{name}.")]
    return section | {key.partition(".")[2]: keys.pop(key) for key in dotted}


def checked_search(keys: Mapping[str, object], swept: Collection[str]) -> Search:
    """Return the search that the keys under `search` describe, with a `Range` or a list for each key."""
    search = updated(Search(), keys, "search.")
    if not search.space:
        raise InputError(
            "objective needs keys to search. Add -m hydra/sweeper=optuna and, say, "
            '"backends.joint.ps_weight=interval(0.1,4)"; or, from Python, search.space.'
        )
    space: dict[str, object] = {}
    for key, values in search.space.items():
        if key in (*swept, "backends"):
            raise InputError(
                f"{key} cannot be searched: every trial runs all its values. Search another key."
            )
        if isinstance(values, Mapping):
            space[key] = limits = construct(Range, values, f"search.space.{key}.")
            is_valid = limits.is_valid()
        else:
            space[key] = listed = built_in_values(key, values) if isinstance(values, list | tuple) else []
            is_valid = 0 < len(listed) == len(set(map(as_typed, listed)))
        if not is_valid:
            raise InputError(
                f"{key} cannot be searched over {as_typed(values)}. Give a list of different values, or "
                "finite limits that rise. On a log scale they are above 0, and take no step."
            )
    return replace(search, space=space)


def checked_objective(keys: Mapping[str, object], study: Study) -> Objective:
    """Return the objective that the keys under `objective` name, for a study."""
    backends, windows = study.backends, [*WINDOWS, *study.score.windows]
    changes = {key or "metric": value for key, value in flatten(keys).items()}
    objective = updated(Objective(), changes, "objective.")
    if objective.metric is None:
        raise InputError("A search needs a score. Add objective=correlation, rmse or error_ratio.")
    if objective.backend is None:
        scored = [name for name in backends if name != "background"] or list(backends)
        if len(scored) > 1:
            raise InputError(f"Several backends run. Set objective.backend to one of {', '.join(scored)}.")
        objective = replace(objective, backend=scored[0])
    # Coverage is best at 0.9, and neither as high nor as low as possible.
    scores = [name for name in (*BUILT_IN_SCORES, *study.score.plugins) if name != "coverage"]
    for name, valid in (
        ("metric", scores),
        ("property", PROPERTIES),
        ("window", windows),
        ("backend", backends),
    ):
        if (value := getattr(objective, name)) not in valid:
            raise InputError(f"objective.{name}={value} is not scored here. {suggest(value, valid)}")
    return objective
