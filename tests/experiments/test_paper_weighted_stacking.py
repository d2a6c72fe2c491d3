import re
from pathlib import Path

import pandas as pd

FIGURES = {*range(2, 9), *range(10, 19), *range(20, 45)}
PHYSICS = "PS alone is poor for I|most of the joint weight|polarity flips|still beats the background"


def numbers_drawn(suffix):
    spans = [re.findall(r"\d+", path.stem) for path in Path("o/figures").glob(f"figure_*.{suffix}")]
    return {number for span in spans for number in range(int(span[0]), int(span[-1]) + 1)}


def test_every_figure_is_drawn_and_the_physics_holds(avobench):
    assert avobench("run", "experiment=weighted_stacking", "realisations=2", "line.cdps=15", "out=o")[0] == 0
    assert numbers_drawn("png") == numbers_drawn("pdf") == FIGURES
    claims = pd.read_csv("o/claims.csv")
    assert set(claims["verdict"]) <= {"holds", "differs"}
    assert claims["verdict"][claims["claim"].str.contains(PHYSICS)].tolist() == ["holds"] * 4
