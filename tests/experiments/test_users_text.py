"""Names are the user's text: readable everywhere, and never run, expanded or used as a path."""

import html
from pathlib import Path

import pandas as pd
import pytest
import xarray as xr
from omegaconf import OmegaConf

from avobench.experiments.cli.arguments import parse

NAMES = ["<script>alert(1)</script>", "=1+1", "$x_$", "${oc.env:HOME}", "../../escape", "[red]x"]
QUICK = ("backends=[background]", "realisations=1", "acquisition.sample_ms=4")


def write_well(path, well, curve):
    rows = "".join(
        f"{1000 + i} {3000 + 90 * (i // 9 % 3)} {1500 + 70 * (i // 7 % 4)} 2.3\n" for i in range(200)
    )
    table = f"Well: {well}\nDEPT (m);{curve};VS (m/s);RHOB (g/cc)\n{rows.replace(' ', ';')}"
    curves = "DEPT.M :\nVP.M/S :\nVS.M/S :\nRHOB.G/CC :"
    header = f"~V\nVERS. 2.0 :\nWRAP. NO :\n~W\nWELL. {well} : WELL\n~C\n{curves}\n~A\n"
    Path(path).write_text(header + rows if path.endswith(".las") else table)


@pytest.mark.parametrize("name", NAMES)
@pytest.mark.slow
def test_a_wells_name(avobench, name):
    write_well("w.las", name, "VP")
    code, output, _ = avobench("well", "well.path=w.las", "out=deep/o")
    assert (code, name in output) == (0, True)
    assert sorted(str(path) for path in Path().rglob("*") if path.is_file()) == [
        "deep/o/well.csv",
        "deep/o/well.png",
        "deep/o/well.yaml",
        "w.las",
    ]


@pytest.mark.usefixtures("no_figures")
@pytest.mark.parametrize("name", NAMES)
@pytest.mark.slow
def test_a_curves_name(avobench, name):
    write_well("w.csv", "plain", name)
    assert avobench("run", "well.path=w.csv", f"well.vp={name}", "well.vp_unit=m/s", *QUICK, "out=o")[0] == 0
    page = Path("o/report.html").read_text()
    assert "<script" not in page
    assert name in html.unescape(page)
    assert OmegaConf.load("o/config.yaml").well.vp == name


@pytest.mark.parametrize("key", ["trends", "background.well"])
def test_a_key_for_a_name_or_a_file_takes_a_path_with_brackets(tmp_path, key):
    (path := tmp_path / "my well [2] (copy).las").touch()
    assert parse(f"{key}={path}", multirun=False).values == [str(path)]


@pytest.mark.slow
def test_swept_names_in_the_table_and_plots(avobench):
    files = ["=1+1.las", "$x_$.las", "${oc.env:HOME}.las"]
    for file in files:
        write_well(file, "<b>", "VP")
    assert avobench("run", "-m", f"well.path={','.join(files)}", *QUICK, "out=o")[0] == 0
    assert xr.load_dataset("o/results.nc")["well.path"].values.tolist() == files
    assert pd.read_csv("o/results.csv")["well.path"].unique().tolist() == ["'=1+1.las", *files[1:]]


@pytest.mark.parametrize(
    ("arguments", "key"),
    [
        (["realisations=10001"], "realisations"),
        (["acquisition.angle_step=0.001"], "acquisition.angle_step"),
        (["realisations=10000", "acquisition.angle_step=0.1"], "realisations"),
        (["-m", "seed=range(1000000000)"], "seed"),
        (["-m", "seed=range(400)", "noise.snr=range(1,400)"], "jobs"),
        (["-m", "seed=range(20000)", "realisations=10000"], "realisations"),
        (["well.top=900", "well.base=600"], "well.top"),
        (["well.top=600", "well.base=625"], "well.top"),
        (["score.high_cut=[110,80]"], "score.high_cut"),
        (["background.high_cut=[600,700]"], "background.high_cut"),
        (["well.top_time_ms=500", "well.top_ps_time_ms=100"], "well.top_ps_time_ms"),
        (["acquisition.geometry=vsp", "acquisition.receiver_depths=[5000]"], "acquisition.receiver_depths"),
        (["acquisition.max_angle=90"], "acquisition.max_angle"),
        (["conditioning.restore_rms=true", "conditioning.rms_depths=[10,20]"], "conditioning.rms_depths"),
    ],
)
def test_settings_past_a_limit_are_refused_by_their_key_before_any_work(avobench, arguments, key):
    code, _, errors = avobench("run", *arguments)
    assert (code, errors.count("\n"), key in errors) == (2, 1, True)
    assert not list(Path().iterdir())
