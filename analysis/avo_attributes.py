"""AVO attributes of gathers: intercept, gradient and curvature, the PS gradient, and the fluid factor."""

import numpy as np
import xarray as xr

from ..geodata.arrays import Floats
from ..geodata.checks import check_number, check_type
from ..geodata.errors import InputError
from ..geodata.gather import Gather, Mode, checked_mode
from ..geodata.survey import Survey
from ..inversion.batches.avo_fit import stacked_terms
from ..inversion.preparation.background import smooth_background
from ..inversion.preparation.conditioning import by_angle_and_time, offsets_to_angles
from ..synth.earth import Earth
from ..synth.linear_avo import pp_weights

_MUDROCK_SLOPE = 1.16  # dVp/dVs of brine-filled clastic rock (Castagna and others, 1985)
_USUAL_VS_VP = 0.5
_WIDEST_FOR_TWO_TERMS = 35.0  # degrees


def intercept_gradient(
    gather: Gather | Survey,
    earth: Earth | None = None,
    *,
    mode: Mode | None = None,
    curvature: bool = False,
    max_angle: float | None = None,
) -> xr.Dataset:
    """Fit the amplitudes at each time against angle, by least squares over the live samples.

        Rpp = intercept + gradient sin²θ + curvature (tan²θ − sin²θ)
        Rps = ps_gradient sin θ + ps_curvature sin³θ

    The fluid factor is Rp − 1.16 g Rs (Fatti and others, 1994), where Rp and Rs are the P and S reflectivities of
    Fatti's two-term fit and g = Vs/Vp. It is near 0 for brine-filled sand and shale, and negative at the top of gas.
    All are on the wavelet's scale, and keep its shape.

    Parameters
    ----------
    gather : Gather or Survey
        By angle or offset, with any leading dimensions. A survey gives the attributes of both modes, through its
        own background.
    earth : Earth, optional
        Smoothed, it turns a gather's offsets into angles, and gives g. Without it g is 0.5.
    mode : {'pp', 'ps'}, optional
        By default PS for a gather that was modelled as PS, and otherwise PP.
    curvature : bool, default False
        Whether to fit PP's third term too. Noise grows several times.
    max_angle : float, optional
        The widest angle used, in degrees. By default, all for three terms of PP and for PS, and 35° for two of PP.

    Returns
    -------
    xarray.Dataset
        For PP, `intercept`, `gradient`, `fluid_factor` and any `curvature`. For PS, `ps_gradient` and
        `ps_curvature`, which in a survey's result lie on `ps_time`. They are NaN where too few angles are live.

    Raises
    ------
    InputError
        If an offset gather has no earth, or there are fewer angles than terms.

    Examples
    --------
    >>> from avobench.analysis import intercept_gradient
    >>> from avobench.geodata import make_layers
    >>> from avobench.synth import angle_gather, make_earth, ricker
    >>> earth = make_earth(make_layers([(120, 2400, 1000, 2250), (115, 2300, 1400, 2050)]))
    >>> fit = intercept_gradient(angle_gather(earth, "pp", [0, 10, 20], ricker(30, 0.002), 0.002))
    >>> [round(fit[name].sel(time=0.1, method="nearest").item(), 2) for name in ("intercept", "gradient")]
    [-0.07, -0.27]
    """
    check_type("gather", gather, Gather | Survey, "Call make_gather(values, angles, time, wavelet).")
    check_number("max_angle", max_angle or 0, 0, 90, "degrees")
    if isinstance(gather, Survey):
        survey = offsets_to_angles(gather)
        found = _pp_attributes(survey.pp, survey.background, curvature, max_angle)
        if survey.ps is None or mode == "pp":
            return found
        ps = _ps_attributes(survey.ps, max_angle)
        return found.merge(ps.rename(time="ps_time") if "time" in ps.dims else ps)
    mode = checked_mode(mode or ("ps" if gather.traces.name == "ps" else "pp"))
    model = None
    if earth is not None:
        check_type("earth", earth, Earth, "Call make_earth(well).")
        log = earth.in_time(0.002)
        model = smooth_background(log, (5.0, 10.0)).assign(ps_time=log["ps_time"])
        if gather.across == "offset":
            gather = by_angle_and_time(gather, mode, model, earth.overburden, None)
    if gather.across == "offset":
        raise InputError("Offsets need velocities to become angles. Give the earth too, or the whole survey.")
    return (
        _ps_attributes(gather, max_angle)
        if mode == "ps"
        else _pp_attributes(gather, model, curvature, max_angle)
    )


def _pp_attributes(
    gather: Gather, model: xr.Dataset | None, curvature: bool, max_angle: float | None
) -> xr.Dataset:
    theta = np.radians(gather.positions)[:, None]
    shuey = np.stack([np.ones(theta.shape), np.sin(theta) ** 2, np.tan(theta) ** 2 - np.sin(theta) ** 2])
    names = ["intercept", "gradient", "curvature"][: 2 + curvature]
    widest = max_angle or (90 if curvature else _WIDEST_FOR_TWO_TERMS)
    found = _fitted(gather, dict(zip(names, shuey, strict=False)), widest)
    vs_vp = np.full(gather.samples.size, _USUAL_VS_VP)
    if model is not None:
        ratio = (model["zs"] / model["zp"]).values.reshape(-1, model.sizes["time"]).mean(axis=0)
        places = model[gather.domain].values.reshape(-1, ratio.size).mean(axis=0)
        vs_vp = np.interp(gather.samples, places, ratio)
    weights = 2 * pp_weights(gather.positions[:, None], vs_vp)
    fatti = _fitted(gather, {"p": weights[0], "s": weights[1]}, widest)
    return found.assign(
        fluid_factor=(fatti["p"] - _MUDROCK_SLOPE * vs_vp * fatti["s"]).assign_attrs(units="1")
    )


def _ps_attributes(gather: Gather, max_angle: float | None) -> xr.Dataset:
    sine = np.sin(np.radians(gather.positions))[:, None]
    terms = {"ps_gradient": sine, "ps_curvature": sine**3}
    has_two = (
        np.unique(np.abs(sine[(sine != 0) & (np.abs(gather.positions) <= (max_angle or 90))[:, None]])).size
        > 1
    )
    return _fitted(gather, terms if has_two else {"ps_gradient": sine}, max_angle or 90)


def _fitted(gather: Gather, terms: dict[str, Floats], widest: float) -> xr.Dataset:
    """Return the size of each (angle, sample) term. Gathers with the same mute are fitted together."""
    used = np.abs(gather.positions) <= widest
    if np.unique(np.abs(gather.positions[used])).size < len(terms):
        raise InputError(
            f"{len(terms)} terms need as many angles, and the gather has {used.sum()} up to {widest:g}°. "
            "Give more angles, or raise max_angle."
        )
    shape = gather.traces.shape
    traces = np.where(used[:, None], gather.traces.values, np.nan).reshape(-1, *shape[-2:])
    weights = np.stack([np.broadcast_to(one, shape[-2:]) for one in terms.values()])
    masks, owners = np.unique(np.isfinite(traces), axis=0, return_inverse=True)
    sizes = np.empty((len(terms), len(traces), shape[-1]))
    for index, live in enumerate(masks):
        members = owners.ravel() == index
        sizes[:, members] = stacked_terms(weights, traces[members], live)[0]
    like = gather.traces.isel({gather.across: 0}, drop=True).assign_attrs(units="1")
    return xr.Dataset(
        {name: like.copy(data=one.reshape(like.shape)) for name, one in zip(terms, sizes, strict=True)}
    )
