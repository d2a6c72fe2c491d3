import io
from contextlib import redirect_stdout

import pytest
from hypothesis import given
from hypothesis import strategies as st

from avobench.experiments.console import say, show, show_table, track


@pytest.mark.parametrize(
    ("encoding", "wanted"), [("cp1252", "rho ± 1"), ("ascii", "rho +/- 1"), ("utf-8", "ρ ± 1")]
)
def test_any_encoding_takes_any_text(monkeypatch, encoding, wanted):
    stream = io.TextIOWrapper(io.BytesIO(), encoding)
    monkeypatch.setattr("sys.stdout", stream)
    monkeypatch.setattr("sys.stderr", stream)
    say(text := "ρ ± 1 井")
    show(text)
    show_table([text], [[text]])
    list(track([1, 2], 2, text))
    stream.seek(0)
    assert stream.read().count(wanted) == 6


@given(st.integers(40, 130), st.lists(st.text("abc 01.±", min_size=1, max_size=60), min_size=1, max_size=12))
def test_a_table_fits_and_splits_no_word(width, cells):
    cells = [" ".join(word[:14] for word in cell.split()) for cell in cells]
    with pytest.MonkeyPatch.context() as patch, redirect_stdout(io.StringIO()) as printed:
        patch.setenv("COLUMNS", str(width))
        show_table([f"error {number}" for number in range(len(cells))], [cells])
    assert max(map(len, printed.getvalue().splitlines())) <= width
    assert {"error", *" ".join(cells).split()} <= set(printed.getvalue().split())
    assert all(cell in printed.getvalue() for cell in cells if len(cell) <= 18)


@pytest.mark.usefixtures("no_figures")
@pytest.mark.parametrize("width", [80, 120])
def test_the_commands_fit_the_terminal(avobench, monkeypatch, width):
    monkeypatch.setenv("COLUMNS", str(width))
    keys = ("realisations=2", "backends=[two_step,prestack,joint]", "acquisition.sample_ms=2", "out=out")
    printed = [
        avobench(*words)[1] for words in (("run", *keys), ("compare", "out", "joint"), ("list",), ("well",))
    ]
    lines = [
        line
        for text in printed
        for line in text.splitlines()
        if "/outputs/" not in line and "Report" not in line
    ]
    assert max(map(len, lines)) <= width
    assert {"coverage", "status", "ok", "error"} <= set(printed[0].split())
    assert ("misfit" in printed[0]) == (width == 120)


@pytest.mark.parametrize("command", ["run", "export", "well", "synth", "tie", "invert"])
def test_help_gives_the_usual_keys_within_80_columns(avobench, monkeypatch, capsys, command):
    monkeypatch.setenv("COLUMNS", "80")
    with pytest.raises(SystemExit):
        avobench(command, "--help")
    text = capsys.readouterr().out
    assert "out=FOLDER" in text
    assert max(map(len, text.splitlines())) <= 80


@pytest.mark.usefixtures("no_figures")
def test_the_report_opens_with_what_was_run_and_found(avobench, tmp_path):
    avobench(
        "run",
        "realisations=1",
        "noise.snr=3",
        "backends=[prestack,joint]",
        "registration.shift_ms=12",
        "out=out",
    )
    opening = (tmp_path / "out/report.html").read_text("utf-8").split("<h2>")[1]
    for words in (
        "which is made up",
        "ratio of 3",
        "time map with errors",
        "for prestack, ",
        "remarks on joint",
    ):
        assert words in opening
