"""Print the ties and scores on the real Volve and Torosa data, and at the blind wells of the generated line."""

import tempfile
from pathlib import Path

import pandas as pd
import xarray as xr
import yaml
from wells import DATA

from avobench.experiments import invert, synth, tie

VOLVE = {
    "well.path": "volve_15_9-19.csv",
    "well.deviation": "volve_path_15_9-19_A.txt",
    "well.checkshot": "volve_checkshot_15_9_19A.txt",
    "pp.path": "volve_15_9_19A_gather.sgy",
}
TOROSA = {
    "well.path": "Torosa1Decim.LAS",
    "well.deviation": "Torosa1_dev.txt",
    "well.checkshot": "Torosa1_TZV_DEPTH_CS_CALIBRATED_LOGS.LAS",
    "pp.path": "Torosa1_seismic_alongwell_0_0.sgy",
}


def field_keys(folder: str, files: dict[str, str]) -> dict[str, object]:
    return {key: str(DATA / "field" / folder / name) for key, name in files.items()} | {
        "pp.wavelet": "estimate"
    }


def error_ratios(results: xr.Dataset) -> str:
    ratios = results["error_ratio"].isel(backend=-1).sel(window="long", property=["vp_vs", "zp", "zs"])
    return " | ".join(f"{ratio:.2f}" for ratio in ratios.mean(["well", "realisation"]).values)


def main(scratch: Path) -> None:
    print("| data | backend | tie, r | Vp/Vs | Zp | Zs |\n" + "| --- " * 6 + "|")
    volve = invert(field_keys("volve_15_9-19A", VOLVE) | {"pp.axis": "angle"}, out=scratch / "volve")
    tied = pd.read_csv(scratch / "volve" / "tie.csv")["correlation"].item()
    print(f"| Volve, not blind | `prestack` | {tied:.2f} | {error_ratios(volve)} |")
    for title, keys in (("Torosa", {}), ("Torosa, `well.vs=mudrock`", {"well.vs": "mudrock"})):
        tied = tie(field_keys("torosa_1", TOROSA) | keys, out=scratch / "torosa")["correlation"].item()
        print(f"| {title} | | {tied:.2f} | | | |")
    synth({"line": "anderson"}, out=scratch / "line")
    survey = yaml.safe_load((scratch / "line" / "survey.yaml").read_text())
    for backend in ("prestack", "joint", "coupled"):
        results = invert(survey | {"backends": [backend]}, out=scratch / backend)
        blind = results.isel(well=results["blind"] == 1)
        print(f"| generated line, SNR 4, blind wells | `{backend}` | | {error_ratios(blind)} |")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        main(Path(folder))
