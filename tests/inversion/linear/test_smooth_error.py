from dataclasses import replace

import numpy as np
import pytest

from avobench.analysis import score
from avobench.inversion import Coupled, Joint, Prestack, PyLops, StackPP, TwoStep
from avobench.inversion.batches.from_survey import batches
from avobench.inversion.linear.equations import Reflectors, linear_rows
from avobench.inversion.linear.model_space import CosineBasis, gaussian_prior
from avobench.inversion.linear.smooth_error import error_levels


def test_whitened_rows_of_correlated_noise_have_unit_variance(case):
    """The noise comes from the generator, on traces that a mute splits into two panels."""
    noisy, clean = (
        case(noise__snr=snr, noise__angle_correlation=0.8, realisations=n).survey
        for snr, n in ((4, 60), (np.inf, 1))
    )
    batch = next(batches(noisy, ("pp",)))[1]
    (pp,) = batch.recordings
    live = pp.live & ~((pp.positions[:, None] > 20) & (pp.time < pp.time[60]))
    level = error_levels(batch, Prestack(snr=4, angle_correlation=0.8))[0]
    basis = CosineBasis.covering(batch)
    reflectors = replace(Reflectors.of(batch, pp, basis), jumps=np.zeros((3, basis.size - 1)))
    noise = replace(pp, traces=pp.traces - clean.pp.traces.values, live=live)
    rows = linear_rows(batch, noise, reflectors, basis, gaussian_prior(batch.trends, basis))
    assert len(rows.noise.panels) == 2
    (whitened,) = rows.noise.whitened(level, 0, rows.data.T)
    (ignoring,) = rows.noise.whitened(replace(level, correlation=np.zeros(60)), 0, rows.data.T)
    assert 0.6 < np.mean(whitened**2) < 1.3
    assert np.max(np.mean(whitened**2, axis=1)) < 2.5 < np.max(np.mean(ignoring**2, axis=1))


@pytest.mark.parametrize("correlation", [0, 0.5, 0.9])
def test_the_correlation_of_the_noise_is_found(case, correlation):
    found = Joint().invert(case(noise__angle_correlation=correlation, realisations=4).survey)[
        "angle_correlation"
    ]
    np.testing.assert_allclose(found, correlation, atol=0.21)


def test_the_modelling_error_is_larger_with_multiples(case):
    with_them, without = (
        Joint().invert(case(physics=kind, realisations=4).survey) for kind in ("full_wave", "primaries")
    )
    assert with_them["modelling_error"].min() > 0.19 > without["modelling_error"].mean()


@pytest.mark.parametrize("backend", [Prestack(), Joint(), Coupled()])
@pytest.mark.slow
def test_intervals_hold_under_correlated_noise(four_wells, measure, backend):
    wells = four_wells(noise__angle_correlation=0.9)
    assert 0.82 <= np.mean([measure(backend, well, "coverage", "zp") for well in wells]) <= 0.97


def test_a_given_snr_is_all_the_error_unless_more_is_given(case):
    survey = case(physics="full_wave").survey
    plain, told = (
        Joint(snr=4, **more).invert(survey)
        for more in ({}, {"modelling_error": 0.3, "angle_correlation": 0.5})
    )
    assert not plain[["modelling_error", "angle_correlation"]].to_array().any()
    assert (told["modelling_error"] == 0.3).all()
    assert (told["zp_std"] / told["zp"]).mean() > 1.5 * (plain["zp_std"] / plain["zp"]).mean()


def test_a_bed_at_the_end_of_the_log_is_not_taken_for_a_trend(case, measure, shared):
    pharos = case(
        well__path=str(shared / "wells/pharos_1.las"), well__top=4471, well__base=4920, noise__snr=np.inf
    )
    assert measure(Joint(), pharos, "error_ratio", "zp") < 0.2
    assert "warning" not in Joint().invert(pharos.survey).attrs


@pytest.mark.parametrize("joint", [Joint(), Joint(prewhitening=(0.25, 0.25, 1)), Joint(snr=4)])
@pytest.mark.parametrize(
    "fault", [{"faults__ps_reversed": True}, {"registration__shift_ms": 12}, {"faults__ps_gain": 2}]
)
def test_joint_warns_when_ps_disagrees_and_names_the_remedy(case, joint, fault):
    assert "coupled" in joint.invert(case(**fault).survey).attrs["warning"]
    assert "warning" not in joint.invert(case().survey).attrs


def test_prestack_warns_of_a_wavelet_that_is_far_too_weak(case):
    survey = case().survey
    weak = replace(survey, pp=replace(survey.pp, wavelet=survey.pp.wavelets[0].scaled(0.2)))
    assert "wavelet's scale" in Prestack().invert(weak).attrs["warning"]


@pytest.mark.parametrize("backend", [Prestack(), StackPP(), Joint(ps_weight=0)])
@pytest.mark.parametrize(
    "keys", [{"pp__stacks": 1}, {"pp__angles": (0, 3, 6)}, {"pp__axis": "offset", "pp__offsets": (0, 40, 80)}]
)
def test_pp_without_a_range_of_angles_is_said_to_hold_no_shear(case, backend, keys):
    short = {"well__top": 700, "well__base": 880, "realisations": 1}
    assert "holds no shear" in backend.invert(case(**short, **keys).survey).attrs["warning"]
    assert "shear" not in backend.invert(case(**short).survey).attrs.get("warning", "")


@pytest.mark.parametrize(
    "backend", [TwoStep(), TwoStep(prewhitening=0.01), Prestack(), Joint(), Coupled(ps_weight=1), PyLops()]
)
@pytest.mark.slow
def test_the_misfit_rises_with_noise_that_the_backend_is_not_told_of(case, backend):
    right, wrong = (
        replace(backend, snr=snr).invert(case(realisations=1).survey)["pp_misfit"].item() for snr in (4, 40)
    )
    assert 0.1 < right < 1.3
    assert wrong > 1.5 * right


@pytest.mark.parametrize("backend", [Prestack(), Joint()], ids=repr)
@pytest.mark.parametrize("wavelet", ["ricker", "butterworth"])
def test_the_tail_of_a_wavelets_spectrum_is_not_taken_for_modelling_error(case, backend, wavelet):
    modelled = case(
        well="blocky", pp__wavelet=wavelet, ps__wavelet=wavelet, noise__snr=np.inf, realisations=1
    )
    estimate = backend.invert(modelled.survey)
    assert estimate["modelling_error"].item() == 0 and estimate["pp_misfit"].item() < 0.5
    assert score(estimate, modelled.reference)["error_ratio"].sel(property="vp_vs", window="long") < 0.15


@pytest.mark.parametrize("wavelet", ["ricker", "ormsby"])
@pytest.mark.parametrize(("backend", "to_angles"), [(Coupled(), False), (Joint(), True)])
@pytest.mark.slow
def test_clean_offset_gathers_are_not_trusted_beyond_their_angles(case, backend, to_angles, wavelet):
    modelled = case(
        well="blocky",
        pp__axis="offset",
        conditioning__to_angles=to_angles,
        pp__wavelet=wavelet,
        ps__wavelet=wavelet,
        noise__snr=np.inf,
        realisations=1,
    )
    scores = score(backend.invert(modelled.survey), modelled.reference).sel(property="vp_vs", window="long")
    assert scores["error_ratio"] < 0.3 and scores["coverage"] > 0.8


@pytest.mark.parametrize("backend", [Prestack(), Joint(), Coupled()])
@pytest.mark.parametrize("angles", [slice(None), [1, 5]], ids=["gather", "two stacks"])
def test_a_bias_or_swell_below_the_band_is_not_fitted_as_rock(case, measure, backend, angles):
    clean = case(trends="generic", realisations=1)
    pp = replace(
        clean.survey.pp, traces=clean.survey.pp.traces.isel(angle=angles), wavelet=clean.survey.pp.wavelets[0]
    )
    swell = pp.traces.std().item() * (0.5 + np.sin(2 * np.pi * 1.5 * pp.samples))
    errors = [
        measure(backend, replace(clean, survey=replace(clean.survey, pp=gather)), "error_ratio", "zp")
        for gather in (pp, pp.with_values(pp.traces.values + swell))
    ]
    assert errors[1] < 1.5 * errors[0]
