"""Gassmann's substitution of pore fluids, and twin earths with gas and with brine in one bed.

The substitution holds at low frequency, in rock of one mineral.
"""

from collections.abc import Callable
from dataclasses import replace
from typing import Annotated, Literal, NamedTuple

import numpy as np
import xarray as xr
from pydantic import AfterValidator, Field

from ..geodata.arrays import Floats, Mask
from ..geodata.errors import InputError
from ..geodata.settings import Number, Positive, Share, settings
from ..geodata.well import Well, make_logs
from .anisotropy import shale_indicator
from .averaging import window_mean
from .bruges_library import bruges
from .earth import Earth, vertical_times, with_times

POROSITIES = (0.02, 0.45)  # below, the rock is tight; above, it is coal, a washout or a suspension
_PASCALS = 1e9  # in a GPa
_STIFFEST = 500.0  # GPa, which is above diamond's bulk modulus


def _in_gigapascals(modulus: float) -> float:
    if modulus > _STIFFEST:
        raise ValueError(f"should be in GPa, and so under {_STIFFEST:g}. Divide Pa by 1e9, or MPa by 1000")
    return modulus


Modulus = Annotated[Positive, AfterValidator(_in_gigapascals)]
_SEARCHED_BED = 20.0  # m


class Fluid(NamedTuple):
    """A pore fluid's bulk modulus, in Pa, and density, in kg/m³."""

    modulus: float
    density: float


@settings
class Substitution:
    """Gas put into a bed. Without a `gas_saturation` nothing is substituted.

    The log is substituted before it is averaged, and the `short` window is centred on the bed. `synth` writes the
    gathers with gas, and `well` writes the log as read. A sample stays as logged, and is counted in a note, if its
    porosity is below 0.02 (tight rock) or above 0.45 (coal), or if its dry bulk modulus is not between 0 and
    Voigt's bound (soft shale).

    Parameters
    ----------
    gas_saturation
        The share of the pores that gas fills, from 0 to 1. Brine fills the rest.
    top
        The bed's top, in m of measured depth. By default it is the well's target, or else the top of the 20 m of
        porous rock with the lowest Vp/Vs.
    thickness
        The bed's thickness, in m of measured depth.
    layer
        The name of a layer of a layered model, which is then the bed.
    in_place
        What the pores held when they were logged: `brine`, `oil` or `gas`.
    in_place_saturation
        The share of the pores that this oil or gas filled.
    mixing
        `uniform` mixes the fluids in every pore, by Wood's average. `patchy` takes Voigt's, which is the stiff
        limit.
    porosity
        One porosity for the whole bed, from 0.02 to 0.45. By default each sample has its own, from its density.
    max_vp_vs
        Samples of a higher Vp/Vs count as shale, and stay as logged.
    mineral_modulus_gpa, brine_modulus_gpa, oil_modulus_gpa, gas_modulus_gpa
        Bulk moduli, in GPa. The default mineral is quartz.
    mineral_density, brine_density, oil_density, gas_density
        Densities, in kg/m³.
    rock_variation
        How much the bed's rock varies between the draws of `detection`, as a share of the scatter between beds of
        its thickness in the log. At 0 only the noise varies.
    """

    gas_saturation: Share | None = None
    top: Number | None = None
    thickness: Positive = 10.0
    layer: str | None = None
    in_place: Literal["brine", "oil", "gas"] = "brine"
    in_place_saturation: Share = 0.8
    mixing: Literal["uniform", "patchy"] = "uniform"
    porosity: Annotated[Number, Field(ge=POROSITIES[0], le=POROSITIES[1])] | None = None
    max_vp_vs: Positive | None = None
    mineral_modulus_gpa: Modulus = 37.0
    mineral_density: Annotated[Number, Field(ge=2000, le=5500)] = 2650.0
    brine_modulus_gpa: Modulus = 2.6
    brine_density: Annotated[Number, Field(ge=800, le=1400)] = 1030.0
    oil_modulus_gpa: Modulus = 1.0
    oil_density: Annotated[Number, Field(ge=400, le=1100)] = 800.0
    gas_modulus_gpa: Modulus = 0.04
    gas_density: Annotated[Number, Field(ge=0.5, lt=800)] = 150.0
    rock_variation: Annotated[Number, Field(ge=0, le=2)] = 1.0

    def brine_with(self, other: str, share: float) -> Fluid:
        """Return the fluid of pores with a share of `brine`, `oil` or `gas`, and brine in the rest."""
        fluids = {
            "brine": (self.brine_modulus_gpa, self.brine_density),
            "oil": (self.oil_modulus_gpa, self.oil_density),
            "gas": (self.gas_modulus_gpa, self.gas_density),
        }
        moduli, densities = np.transpose([fluids["brine"], fluids[other]])
        shares = np.array([1 - share, share])
        modulus = 1 / (shares @ (1 / moduli)) if self.mixing == "uniform" else shares @ moduli
        return Fluid(_PASCALS * float(modulus), float(shares @ densities))

    @property
    def logged_fluid(self) -> Fluid:
        """The fluid in place."""
        return self.brine_with(self.in_place, 0 if self.in_place == "brine" else self.in_place_saturation)


class Frame(NamedTuple):
    """Each sample's porosity, its dry bulk and shear moduli in Pa, and whether Gassmann's equation holds."""

    porosity: Floats
    bulk: Floats
    shear: Floats
    is_physical: Mask


def dry_frame(logs: xr.Dataset, chosen: Substitution) -> Frame:
    """Return the rock without its fluid.

    A frame is physical if it is porous, and its bulk modulus lies between 0 and Voigt's bound.
    """
    vp, vs, rho = (logs[name].values for name in ("vp", "vs", "rho"))
    mineral, fluid = _PASCALS * chosen.mineral_modulus_gpa, chosen.logged_fluid
    from_density = (chosen.mineral_density - rho) / (chosen.mineral_density - fluid.density)
    porosity = from_density if chosen.porosity is None else np.full(rho.shape, chosen.porosity)
    shear = rho * vs**2
    with np.errstate(divide="ignore", invalid="ignore"):
        bulk = bruges().rockphysics.avseth_gassmann(
            ksat1=rho * vp**2 - 4 / 3 * shear, kf1=fluid.modulus, kf2=0.0, k0=mineral, phi=porosity
        )
    porous = (porosity >= POROSITIES[0]) & (from_density <= POROSITIES[1])
    bounded = (bulk > 0) & (bulk < (1 - porosity) * mineral)
    return Frame(porosity, bulk, shear, porous & bounded & (vp / vs <= (chosen.max_vp_vs or np.inf)))


def substitute(logs: xr.Dataset, chosen: Substitution, saturation: float, inside: Mask) -> xr.Dataset:
    """Return the logs with a gas saturation at the samples `inside`, wherever their frame is physical.

    K / (K₀ − K) − Kf / (φ (K₀ − Kf)) and the shear modulus are the same for every fluid.
    """
    frame, fluid = dry_frame(logs, chosen), chosen.brine_with("gas", saturation)
    changed = inside & frame.is_physical
    porosity, dry, shear = (values[changed] for values in (frame.porosity, frame.bulk, frame.shear))
    bulk = bruges().rockphysics.smith_gassmann(
        kdry=dry, k0=_PASCALS * chosen.mineral_modulus_gpa, kf=fluid.modulus, phi=porosity
    )
    vp, vs, rho = (logs[name].values.astype(float) for name in ("vp", "vs", "rho"))
    rho[changed] += porosity * (fluid.density - chosen.logged_fluid.density)
    vp[changed], vs[changed] = np.sqrt(np.array([bulk + 4 / 3 * shear, shear]) / rho[changed])
    return make_logs(logs["depth"].values, vp, vs, rho, logs["shale"].values if "shale" in logs else None)


def cleanest_top(logs: xr.Dataset, chosen: Substitution) -> float:
    """Return the top of the 20 m of lowest mean Vp/Vs, outside the first and last tenth of the logs.

    A sample without a physical frame counts as the log's highest Vp/Vs. The bed's own thickness plays no
    part, so that sweeping it keeps one top.
    """
    depth, vp_vs = logs["depth"].values, logs["vp"].values / logs["vs"].values
    margin, length = np.ptp(depth) / 10, min(_SEARCHED_BED, np.ptp(depth) / 2)
    tops = np.clip(depth, depth[0] + margin, depth[-1] - margin - length)
    vp_vs = np.where(dry_frame(logs, chosen).is_physical, vp_vs, vp_vs.max())
    return float(tops[np.argmin(window_mean(vp_vs, depth, tops + length / 2, length))])


class TwinEarths(NamedTuple):
    """The two earths, and the bed's (top, base) as measured `depths` in m and as PP `times` with brine in s."""

    gas: Earth
    brine: Earth
    depths: tuple[float, float]
    times: tuple[float, float]
    notes: tuple[str, ...]


def twin_earths(well: Well, chosen: Substitution, to_earth: Callable[[Well], Earth]) -> TwinEarths:
    """Return a well's earths with gas and with brine in the bed, which becomes their target."""
    depth, (top, base) = well.logs["depth"].values, _bed_depths(well, chosen)
    inside, centre = (depth >= top) & (depth < base), (top + base) / 2
    if not inside.any():
        raise InputError(f"fluid.thickness={chosen.thickness:g} holds no sample of the log. Raise it.")
    brine, gas = (
        to_earth(replace(well, logs=substitute(well.logs, chosen, saturation, inside), target=centre))
        for saturation in (0, chosen.gas_saturation or 0)
    )
    # A checkshot or a top time describes the brine well, so the gas's delay is added to that well's times.
    time, ps_time = _moved_times(brine, gas.logs)
    # Gas lowers Vp/Vs, but leaves the rock as shaly as it was.
    logs = gas.logs.assign(shale=("depth", shale_indicator(brine.logs), {"units": "1"}))
    gas = replace(
        brine, logs=with_times(logs, time, ps_time), target_time=float(np.interp(centre, depth, time))
    )
    start, stop = np.interp([top, base], depth, brine.curve("time")).tolist()
    return TwinEarths(gas, brine, (top, base), (start, stop), _notes(well, chosen, top, inside))


def with_changed_bed(earth: Earth, depths: tuple[float, float], change: Floats) -> Earth:
    """Return an earth with ln Zp, ln Zs and ln ρ changed between two measured depths, and the times below moved."""
    logs, (zp, zs, rho) = earth.logs, change
    depth = logs.get("measured_depth", logs["depth"]).values
    inside = (depth >= depths[0]) & (depth < depths[1])
    steps = {"vp": zp - rho, "vs": zs - rho, "rho": rho}
    changed = logs.assign({name: logs[name] * np.exp(step * inside) for name, step in steps.items()})
    most_vs_vp = np.maximum(
        logs["vs"] / logs["vp"], 0.5**0.5
    )  # no lower Poisson's ratio than 0, or than it had
    changed["vs"] = np.minimum(changed["vs"], most_vs_vp * changed["vp"])
    changed["shale"] = "depth", shale_indicator(logs)
    return replace(earth, logs=with_times(changed, *_moved_times(earth, changed)))


def _moved_times(earth: Earth, changed: xr.Dataset) -> Floats:
    """Return an earth's PP and PS times, each later by the delay that its changed logs add."""
    delays = np.subtract(vertical_times(changed), vertical_times(earth.logs))
    return delays + np.array([earth.curve("time"), earth.curve("ps_time")])


def _bed_depths(well: Well, chosen: Substitution) -> tuple[float, float]:
    first, last = well.logs["depth"].values[[0, -1]]
    layers = {layer.name: layer for layer in well.layers}
    if chosen.layer is not None:
        if (layer := layers.get(chosen.layer)) is None or not first <= layer.top < layer.base <= last + 1e-6:
            hint = (
                f"Choose one of {', '.join(layers)} that has a thickness"
                if layers
                else "For a log, set fluid.top"
            )
            raise InputError(f"fluid.layer={chosen.layer} is no layer of {well.name}'s interval. {hint}.")
        return layer.top, layer.base if layer.base < last else float(np.nextafter(last, np.inf))
    holding = (layer.top for layer in well.layers if layer.top <= (well.target or first) < layer.base)
    top = next(holding, well.target) if chosen.top is None else chosen.top
    top = cleanest_top(well.logs, chosen) if top is None else top
    if not first <= top < last:
        raise InputError(f"fluid.top={top:g} lies outside the logs: choose from {first:.0f} to {last:.0f} m.")
    if top + chosen.thickness > last:
        raise InputError(
            f"fluid.thickness={chosen.thickness:g} below {top:g} m passes the end of the logs at {last:g} m. "
            "Lower it, or set a shallower fluid.top."
        )
    return top, top + chosen.thickness


def _notes(well: Well, chosen: Substitution, top: float, inside: Mask) -> tuple[str, ...]:
    frame, notes = dry_frame(well.logs, chosen), []
    if well.layers and chosen.top is None and chosen.layer is None:
        notes.append(
            f"The gas fills {chosen.thickness:g} m below {top:g} m. To fill a layer, name it in fluid.layer."
        )
    if chosen.top is None and well.target is None:
        notes.append(
            f"The gas bed starts at {top:.1f} m, where {well.name} has its lowest Vp/Vs in porous rock."
        )
    if left := np.count_nonzero(inside & ~frame.is_physical):
        notes.append(
            f"{left} of {np.count_nonzero(inside)} samples in the bed below {top:.1f} m stay "
            "as logged: Gassmann's equation does not hold in them (shale, coal or tight rock)."
        )
    changed = inside & frame.is_physical
    if changed.any() and np.median(frame.bulk[changed] / frame.shear[changed]) < 2 / 3:
        notes.append(
            f"With {chosen.in_place} in place, the dry rock below {top:.1f} m has a negative Poisson's ratio, "
            "which overstates the effect of gas. If it was logged with oil or gas, set fluid.in_place."
        )
    return tuple(notes)
