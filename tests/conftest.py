import os
from pathlib import Path

import pytest
from hypothesis import settings

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=40, database=None)
settings.load_profile("seeded")

ROOT = Path(__file__).parents[1]


@pytest.fixture(scope="session")
def shared():
    """The folder of other people's data, which the repository does not hold."""
    folder = Path(os.environ.get("AVOBENCH_TEST_DATA", ROOT.parent / "shared")).resolve()
    if not (folder / "wells").is_dir():
        reason = f"no test data in {folder}: set AVOBENCH_TEST_DATA"
        if os.environ.get("AVOBENCH_REQUIRE_TEST_DATA"):
            pytest.fail(reason)
        pytest.skip(reason)
    return folder
