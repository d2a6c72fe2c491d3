"""The keys: their types, defaults and checks.

Each class's `Parameters` describe its keys, and `make keys` writes them to docs/keys.md. The keys below belong to a
command and not to a `Study`.

Keys
----
out : a new folder in outputs/
    The folder to write.
experiment : null
    For `run` and `export`: a built-in experiment, or the path of a YAML file of your own.
sweep.KEY : null
    A list of values to sweep, with or without `-m`. In a design or a search, every point or trial runs them all. A
    sweep has at most 100,000 jobs and 50 million rows of scores. In a file or from Python, a value may be `{option:
    NAME, keys: {…}}`, which varies several keys under one label.
design.KEY : null
    In a file or from Python: a range, as `{low: 2, high: 16, log: true}`, or a list of choices. On the command
    line, write `KEY=interval(a,b)` with `points`.
points : 16 for each key, rounded up to a power of 2
    The number of points in a design. A larger number keeps the first points.
answers.NAME : null
    For `run`: a folder of answers to exported surveys, which are scored as the backend NAME.
backends.NAME._target_ : null
    A backend's class, as `module.Class` or `path/to/file.py:Class`. `avobench.inversion.Joint` gives a second
    `joint`, with settings of its own.
truth : false
    For `export`: adds the high-cut log and the true `ps_time` to each file, as the group `truth`, and the `well` to
    the manifest.
segy : false
    For `export`: also writes `segy/ID/`, with `pp.sgy`, `ps.sgy`, their wavelets as text, the background as
    `zp.sgy`, `zs.sgy` and `rho.sgy`, and `ps_time.sgy` in ms. Missing samples are zeros, and the rock trends are
    only in the NetCDF file.
interpolated : []
    From Python and in a record: the keys in whose values `${…}` is resolved. In all others it is plain text.
"""
