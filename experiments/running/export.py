"""The `well` and `synth` commands: logs, gathers and a made-up line or 3-D survey, written to files.

`pp.sgy` and `ps.sgy` hold the first realisation as IEEE floats, at the true scale of reflection coefficients. The
angle is in the offset field (bytes 37–40) and the start time in bytes 109–110. Traces reach 50 ms (PS: 100 ms)
beyond the log. `gathers.nc` has the groups `pp`, `ps`, `pp_wavelet`, `ps_wavelet`, `background` and `earth`.
`gathers.png` draws the gathers, and `synth.yaml` records the settings.

With `line` there is a gather for each CDP, and the group `truth` takes the place of `background` and `earth`.
`wells/`, `horizons/` and `survey.yaml` complete the survey, and `models/` holds its true smooth impedances, density
and PS time.
"""

from dataclasses import replace
from functools import partial
from pathlib import Path

import xarray as xr

from ...analysis.report import Plate, save_plate
from ...analysis.trace_figures import gathers_figure, logs_figure
from ...geodata.files import write_csv
from ...geodata.gather import MODES, Gather, Mode
from ...geodata.netcdf import write_netcdf
from ...geodata.segy.gather_writer import check_writable, write_gather
from ...geodata.units import axis
from ...geodata.well import Well
from ...synth.dipping import dipping_survey
from ...synth.earth import Earth, make_earth
from ...synth.line import Line, anderson_line, true_sections
from ..cases.case import check_study, model_case
from ..cases.gathers import recorded_gather
from ..cases.site import Site
from ..console import track
from ..preparing.well import load_well
from ..settings.study import Study, StudyLike, as_study
from ..settings.unused_keys import MODELLING, warn_of_unused_keys
from .folder import locked_folder, prepare_folder, record_of
from .line_files import line_products, true_models, write_line_files
from .products import SYNTH_PRODUCTS, SYNTH_RECORD, WELL_PRODUCTS, WELL_RECORD

_LINES = {"anderson": anderson_line, "dipping": dipping_survey}


def well(settings: StudyLike = None, *, out: str | Path | None = None) -> Well:
    """Load a study's well, write it as `well.csv` and draw it as `well.png`.

    The logs are in SI, cut to `well.top` and `well.base`, with short gaps filled but before any averaging.

    Parameters
    ----------
    settings : Study, dict or Well, optional
        As for `run`. Only the `well` keys are used.
    out : str or Path, optional
        The folder to write. By default, a new one under `outputs/`.

    Returns
    -------
    Well
        Its `notes` say which curves and units were taken, and what was repaired.

    Raises
    ------
    InputError
        If a key is wrong, or the well's file cannot be read.

    Examples
    --------
    >>> from avobench.experiments import well
    >>> loaded = well({"well": "blocky", "well.top": 600}, out="logs")
    >>> loaded.name, round(float(loaded.logs["depth"][0]))
    ('blocky', 600)
    """
    study = as_study(settings)
    with locked_folder(out, "well") as folder:
        loaded = load_well(study.well)
        prepare_folder(folder, record_of(study), WELL_PRODUCTS, WELL_RECORD)
        write_csv(folder / "well.csv", loaded.logs[["vp", "vs", "rho"]].to_dataframe().reset_index())
        save_plate(Plate("well", "", partial(logs_figure, loaded.logs, loaded.name)), folder)
    return loaded


def synth(settings: StudyLike = None, *, out: str | Path | None = None) -> xr.DataTree:
    """Model PP and PS gathers, and write them as `pp.sgy`, `ps.sgy` and `gathers.nc`.

    The gathers are the study's first noise realisation or, with the key `line`, one gather for each CDP of
    a generated line or 3-D survey. `model_case` gives the same gathers without writing anything.

    Parameters
    ----------
    settings : Study, dict or Well, optional
        As for `run`.
    out : str or Path, optional
        The folder to write. By default, a new one under `outputs/`.

    Returns
    -------
    xarray.DataTree
        What `gathers.nc` holds: the groups `pp`, `ps`, `pp_wavelet` and `ps_wavelet`, with `background` and
        `earth` or, for a line, `truth`. Times are in s.

    Raises
    ------
    InputError
        If a key is wrong, or SEG-Y cannot hold the gathers, as with angles that are not whole degrees.

    Examples
    --------
    >>> from avobench.experiments import synth
    >>> tree = synth({"well": "blocky", "pp.angles": [0, 15, 30]}, out="gathers")
    >>> tree["pp"]["traces"].dims
    ('angle', 'time')
    """
    study = as_study(settings)
    warn_of_unused_keys([study], MODELLING)
    with locked_folder(out, "synth") as folder:
        return write_synthetic(study, folder)


def write_synthetic(study: Study, folder: Path) -> xr.DataTree:
    """Do the work of `synth` in a locked folder."""
    if study.line.name is None:
        case = model_case(replace(study, realisations=1))
        survey = case.survey.select({"realisation": 0})
        groups = {"background": survey.background.assign(ps_time=survey.time_map), "earth": case.earth.logs}
        return _write_gathers(study, folder, [survey.pp, survey.require_ps()], case.well.name, groups)
    check_study(study)
    line = _LINES[study.line.name](study.line.cdps, study.well.seed)
    earths = [make_earth(column, study.well.backus_length) for column in line.columns]
    gathers = [_line_gathers(study, line, earths, mode) for mode in MODES]
    logs = [earth.in_time(study.acquisition.sample_ms / 1000) for earth in earths]
    models = true_models(study, line, earths, logs, gathers[0])
    title, truth = f"A MADE-UP {'SURVEY' if line.grid else 'LINE'}", true_sections(line, earths, logs)
    tree = _write_gathers(study, folder, gathers, title, {"truth": truth}, line_products(study, line))
    write_line_files(study, line, earths, models, folder.absolute())
    return tree


def _write_gathers(
    study: Study,
    folder: Path,
    gathers: list[Gather],
    earth_name: str,
    groups: dict[str, xr.Dataset],
    more_products: tuple[str, ...] = (),
) -> xr.DataTree:
    for gather in gathers:
        check_writable(gather)
    prepare_folder(folder, record_of(study), (*SYNTH_PRODUCTS, *more_products), SYNTH_RECORD)
    for mode, gather in zip(MODES, gathers, strict=True):
        polarity = study.mode(mode).polarity
        written = gather.with_values(-gather.traces.values) if polarity == "reversed" else gather
        description = [
            f"AVOBENCH SYNTHETIC {mode.upper()} GATHERS IN {mode.upper()} TIME. EARTH: {earth_name}",
            f"REFLECTION COEFFICIENT TIMES WAVELET. POLARITY: {polarity.upper()}",
            f"SNR: {study.noise.snr_of(mode):g}"
            if (rms := study.noise.rms_of(mode)) is None
            else f"NOISE RMS: {rms:g}",
        ]
        write_gather(folder / f"{mode}.sgy", written, description)
        traces, wavelet = written.traces.drop_vars("realisation", errors="ignore"), gather.wavelets[0]
        groups[mode] = traces.to_dataset(name="traces").assign_attrs(polarity=polarity)
        groups[f"{mode}_wavelet"] = xr.Dataset(
            {"amplitude": ("time", wavelet.amplitude)}, axis("time", wavelet.time)
        )
    tree = xr.DataTree.from_dict(groups)
    write_netcdf(folder / "gathers.nc", tree)
    first = {mode: groups[mode]["traces"].isel(cdp=0, missing_dims="ignore") for mode in MODES}
    save_plate(Plate("gathers", "", partial(gathers_figure, first)), folder)
    return tree


def _line_gathers(study: Study, line: Line, earths: list[Earth], mode: Mode) -> Gather:
    """Return a mode's gather at every CDP, each with its own noise, on the times that they share."""
    # The limit on the work of modelling counts every CDP, of all inlines.
    single = replace(study, realisations=1, line=replace(study.line, cdps=len(earths)))
    numbered = track(enumerate(earths), len(earths), f"{mode.upper()} gathers")
    gathers = [
        recorded_gather(single, Site.bare(earth), mode, first_draw=index)[0] for index, earth in numbered
    ]
    positions = {gathers[0].across: gathers[0].traces[gathers[0].across]}
    by_cdp = [gather.traces.isel(realisation=0, drop=True).assign_coords(positions) for gather in gathers]
    return replace(gathers[0], traces=xr.concat(by_cdp, "cdp", join="inner").assign_coords(line.locations))
