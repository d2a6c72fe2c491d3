import pytest

from avobench.experiments import model_case
from avobench.geodata import InputError


@pytest.mark.parametrize(
    ("key", "value", "others"),
    [
        ("acquisition.max_offset", 1e7, {"pp.axis": "offset"}),
        ("ps.offsets", [0, 500, 1e6], {}),
        ("pp.offsets", [100, 1e6], {"acquisition.geometry": "vsp"}),
    ],
)
def test_an_offset_beyond_any_survey_is_refused(key, value, others):
    with pytest.raises(InputError, match=f"{key} reaches .* in metres"):
        model_case({key: value, "realisations": 1} | others)
