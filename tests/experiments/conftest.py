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
