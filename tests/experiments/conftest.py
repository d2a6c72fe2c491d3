import pytest

from avobench.experiments.cli import main


@pytest.fixture
def avobench(tmp_path, monkeypatch, capsys):
    """Run the command line in an empty folder, and return its exit code, output and errors."""
    monkeypatch.chdir(tmp_path)

    def command(*arguments):
        code = main([str(argument) for argument in arguments])
        return code, *capsys.readouterr()

    return command


@pytest.fixture
def no_figures(monkeypatch):
    """Skip the drawing, which is most of a small run's time."""

    def blank(plate, folder, formats=("png",)):
        folder.mkdir(exist_ok=True)
        for suffix in formats:
            (folder / f"{plate.name}.{suffix}").touch()

    monkeypatch.setattr("avobench.analysis.report.save_plate", blank)
