import json
import warnings

import numpy as np
import pytest
import segyio

from avobench.experiments import model_case, run
from avobench.geodata import InputError, InputWarning

pytestmark = pytest.mark.usefixtures("no_figures")
QUICK = {"realisations": 2, "acquisition.sample_ms": 2, "backends": ["background"]}


def noise_of(keys, mode="ps"):
    case, clean = (
        model_case(QUICK | keys),
        model_case(QUICK | {k: v for k, v in keys.items() if "noise" not in k} | {"noise": "clean"}),
    )
    top, base = case.earth.curve("time" if mode == "pp" else "ps_time")[[0, -1]]
    return (getattr(case.survey, mode).traces - getattr(clean.survey, mode).traces).sel(time=slice(top, base))


def record(path, traces, step_ms):
    segyio.tools.from_array2D(str(path), np.float32(traces), dt=int(1000 * step_ms), format=5)
    return str(path)


@pytest.mark.parametrize("angle", [0, 10, 40])
def test_a_fixed_level_does_not_follow_the_signal(angle):
    noise = noise_of({"acquisition.max_angle": angle, "noise.ps_rms": 0.01})
    np.testing.assert_allclose(np.sqrt((noise**2).mean(["angle", "time"])), 0.01)


def test_a_sweep_that_moves_the_noise_says_so_and_one_that_holds_it_does_not(tmp_path):
    sweep = {"acquisition.max_angle": [10, 40], "noise.snr": [2, 8]}
    with pytest.warns(
        InputWarning, match=r"max_angle also changes the level of the PS noise by a factor of 2\.6"
    ):
        moved = run(QUICK, sweep=sweep, out=tmp_path / "a")
    assert len(json.loads(moved.attrs["notes"])) == 1
    level = moved["ps_noise_rms"].sel({"acquisition.max_angle": 40, "noise.snr": 2}).item()
    assert level == pytest.approx(
        noise_of({"acquisition.max_angle": 40, "noise.snr": 2}).std().item(), rel=0.01
    )
    with warnings.catch_warnings(action="error", category=InputWarning):
        held = run(QUICK | {"noise.ps_rms": level}, sweep=sweep, out=tmp_path / "b")
    assert (held["ps_noise_rms"] == level).all()


@pytest.mark.parametrize(("count", "size", "step_ms"), [(200, 1500, 1), (300, 500, 4), (900, 130, 2)])
def test_recorded_noise_keeps_its_spectrum_and_moveout_at_the_level_asked(tmp_path, count, size, step_ms):
    time = step_ms / 1000 * np.arange(size)
    traces = 900 * np.sin(2 * np.pi * 25 * time - 0.5 * np.arange(count)[:, None])
    traces += 900 * np.sin(2 * np.pi * 480 * time) * (step_ms == 1)  # would alias to 20 Hz
    traces[:, :3] = 0
    noise = noise_of({"noise.path": record(tmp_path / "n.sgy", traces, step_ms), "noise.ps_rms": 0.02})
    np.testing.assert_allclose(np.sqrt((noise**2).mean(["angle", "time"])), 0.02)
    power = (np.abs(np.fft.rfft(noise.values)) ** 2).sum(axis=(0, 1))
    assert power[np.abs(np.fft.rfftfreq(noise.sizes["time"], 0.002) - 25) < 4.5].sum() > 0.85 * power.sum()
    assert np.corrcoef(noise[0, 2], noise[0, 3])[0, 1] == pytest.approx(np.cos(0.5), abs=0.05)
    assert not np.allclose(noise[0], noise[1])


def test_a_small_record_is_warned_of_and_an_empty_or_changed_one_is_noticed(tmp_path):
    random = np.random.default_rng(0)
    keys, scores = QUICK | {"noise.path": str(tmp_path / "n.sgy"), "backends": ["prestack"]}, []
    for _ in range(2):
        record(tmp_path / "n.sgy", random.normal(size=(3, 600)), 2)
        with pytest.warns(InputWarning, match="too small to give every trace"):
            scores.append(run(keys, out=tmp_path / "o")["rmse"])
    assert not scores[0].equals(scores[1])
    record(tmp_path / "n.sgy", np.zeros((99, 600)), 2)
    with pytest.raises(InputError, match=r"noise\.path: .*n\.sgy"):
        model_case(keys)


@pytest.mark.parametrize(
    ("varied", "moves"),
    [
        ({"design": {"noise.snr": (2, 8), "acquisition.max_angle": (10, 40)}, "points": 4}, True),
        ({"design": {"noise.snr": (2, 8), "registration.shift_ms": (0, 4)}, "points": 4}, False),
        ({"sweep": {"well.base": [700, 1000]}}, True),
        ({"sweep": {"well": ["anderson", "blocky"]}}, False),
    ],
)
@pytest.mark.slow
def test_noise_that_moves_beside_a_designs_snr_or_with_the_interval_is_noticed(tmp_path, varied, moves):
    with warnings.catch_warnings(record=True, action="always") as caught:
        run(QUICK | {"realisations": 1, "acquisition.sample_ms": 4}, out=tmp_path, **varied)
    assert any("also changes the level" in str(one.message) for one in caught) == moves
