"""`${key}` in a value, resolved from one job's other settings.

In a file, `${oc.env:NAME}`, `${now:%H%M}` and `${hydra:…}` work too, and a backslash before `${` gives the literal
text. The limits are:

- On the command line, paths and curve names are taken as typed, and that includes `out`. To compute the output
  folder, use `hydra.run.dir`. A folder that would differ between the jobs of a sweep is refused.
- Only avobench's keys can be named, so a file cannot define variables of its own.
- `${hydra:job.num}`, `job.id` and `runtime.output_dir` have no value, and are refused.
"""

import re
from collections.abc import Mapping
from typing import cast

from ...geodata.errors import InputError
from .dotted_keys import as_typed, map_leaves, plain

# The key that lists the keys whose values are interpolations. In all others, `${…}` is the user's text.
INTERPOLATED = "interpolated"


def escaped(text: str) -> str:
    """Return text that OmegaConf reads as it stands."""
    return re.sub(r"(\\*)\$\{", r"\1\1\\${", text)


def unescaped(value: object) -> object:
    """Undo `escaped`. Anything but text is returned as it is."""
    return re.sub(r"(\\*)\1\\\$\{", r"\1${", value) if isinstance(value, str) else value


def interpolations(keys: Mapping[str, object]) -> dict[str, object]:
    """Return those of some keys that are listed as interpolated, and hold an interpolation."""
    listed = keys.get(INTERPOLATED, [])
    if not isinstance(listed, list | tuple):
        raise InputError(f"{INTERPOLATED} must be a list of keys, such as [noise.ps_snr].")
    return {key: value for key, value in keys.items() if key in listed and "${" in str(value)}


def resolved(pending: Mapping[str, object], sections: Mapping[str, object]) -> dict[str, object]:
    """Return the values of interpolations, by dotted key. They may refer to `sections` and to each other."""
    from omegaconf import OmegaConf
    from omegaconf.errors import OmegaConfBaseException

    # OmegaConf is slow, and this runs for every job: give it only the sections that are named.
    words = set(re.findall(r"\w+", str(pending)))
    named = {name: plain(section) for name, section in sections.items() if name in words}
    config, values, key = OmegaConf.create(map_leaves(_as_written, named)), {}, ""
    try:
        for key, value in pending.items():
            OmegaConf.update(config, key, value, merge=False)
        for key in pending:
            value = OmegaConf.select(config, key, throw_on_missing=True)
            values[key] = OmegaConf.to_container(value, resolve=True) if OmegaConf.is_config(value) else value
    except (OmegaConfBaseException, RecursionError) as error:
        cause = str(error).splitlines()[0].rstrip(".")
        raise InputError(
            f"{key}={as_typed(pending[key])} cannot be resolved: {cause}. Name a key that --cfg prints."
        ) from None
    return cast(dict[str, object], values)


def _as_written(value: object) -> object:
    """Return a setting as the user would write it, so that an SNR of 4 names a folder `snr_4`."""
    if isinstance(value, str | bytes):
        return escaped(str(value))
    return int(value) if isinstance(value, float) and value.is_integer() else value
