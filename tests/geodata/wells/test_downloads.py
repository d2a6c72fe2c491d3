import hashlib
import socket
from dataclasses import replace
from functools import partial
from http.server import HTTPServer, SimpleHTTPRequestHandler
from threading import Thread

import pytest

from avobench.experiments import Study
from avobench.experiments.preparing.well import load_well
from avobench.experiments.settings.groups import built_in_values
from avobench.geodata.errors import InputError
from avobench.geodata.wells.downloads import PUBLIC_WELLS, fetch_well

NAME = "force_31_3-4"
CONTENT = b"a small stand-in for the log"


@pytest.fixture
def server(tmp_path, monkeypatch):
    """A server on loopback that offers a small file as the well."""
    (tmp_path / "31_3-4.las").write_bytes(CONTENT)
    server = HTTPServer(("127.0.0.1", 0), partial(SimpleHTTPRequestHandler, directory=tmp_path))
    Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
    monkeypatch.setenv("AVOBENCH_WELL_URL", f"http://127.0.0.1:{server.server_port}")
    monkeypatch.setenv("AVOBENCH_CACHE", str(tmp_path / "cache"))
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    monkeypatch.setitem(
        PUBLIC_WELLS, NAME, replace(PUBLIC_WELLS[NAME], sha256=hashlib.sha256(CONTENT).hexdigest())
    )
    yield server
    stop(server)


def stop(server):
    server.shutdown()
    server.server_close()


def test_a_well_is_fetched_once(server):
    assert fetch_well(NAME).read_bytes() == CONTENT
    stop(server)
    assert fetch_well(NAME).read_bytes() == CONTENT


def test_a_damaged_copy_is_replaced(server):
    fetch_well(NAME).write_bytes(b"damaged")
    assert fetch_well(NAME).read_bytes() == CONTENT


def test_a_wrong_download_is_not_kept(server, tmp_path):
    (tmp_path / "31_3-4.las").write_bytes(b"something else")
    with pytest.raises(InputError, match="fails its checksum"):
        fetch_well(NAME)
    assert not list((tmp_path / "cache").iterdir())


def test_a_missing_file_gives_the_status(server):
    with pytest.raises(InputError, match="answered 404"):
        fetch_well("force_16_5-3")


def test_offline_the_error_says_where_to_put_the_file(server, tmp_path):
    stop(server)
    with pytest.raises(InputError, match="cannot be reached") as refusal:
        fetch_well(NAME)
    path = tmp_path / "cache" / f"{NAME}.las"
    assert str(refusal.value).endswith(str(path))
    path.write_bytes(CONTENT)
    assert fetch_well(NAME) == path


def test_a_mistyped_name_gets_the_nearest(server):
    with pytest.raises(InputError, match=f"Did you mean {NAME}"):
        fetch_well("force_31_3_4")


@pytest.mark.parametrize("name", PUBLIC_WELLS)
def test_each_well_is_asked_for_and_found_by_its_name_at_the_source(server, tmp_path, monkeypatch, name):
    well = replace(PUBLIC_WELLS[name], sha256=hashlib.sha256(CONTENT).hexdigest())
    monkeypatch.setitem(PUBLIC_WELLS, name, well)
    (tmp_path / well.file_name).write_bytes(CONTENT)
    copy = fetch_well(name).rename(tmp_path / "cache" / well.file_name)
    assert fetch_well(name) == copy


def test_a_silent_server_is_waited_for_once(monkeypatch):
    monkeypatch.setattr("avobench.geodata.wells.downloads._TIMEOUT", 0.05)
    monkeypatch.setattr("avobench.geodata.wells.downloads._timed_out", {})
    with socket.create_server(("127.0.0.1", 0)) as silent:
        monkeypatch.setenv("AVOBENCH_WELL_URL", f"http://127.0.0.1:{silent.getsockname()[1]}")
        for name in PUBLIC_WELLS:
            with pytest.raises(InputError, match=f"cannot be reached.*{name}"):
                fetch_well(name)
        silent.setblocking(False)
        silent.accept()[0].close()
        with pytest.raises(BlockingIOError):
            silent.accept()


def test_the_set_names_every_public_well():
    assert built_in_values("well", ["suite"]) == list(PUBLIC_WELLS)


@pytest.mark.usefixtures("suite_cache")
@pytest.mark.slow
def test_the_published_files_pass_their_checksums_and_read_with_shear_and_credit():
    for name, public in PUBLIC_WELLS.items():
        well = load_well(Study().updated({"well": name}).well)
        assert well.logs["depth"].values[[0, -1]] == pytest.approx([public.top, public.base], abs=1)
        assert not any("is estimated" in note for note in well.notes)
        assert public.source.credit in well.notes
