import io

import pytest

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
