"""Model, invert and score PP and converted-wave AVO gathers against well logs.

The names are in the sub-packages: `geodata` (types and files), `synth` (modelling), `inversion` (backends),
`analysis` (scores and figures) and `experiments` (the commands as Python calls).
"""

__version__ = "0.2.0"
