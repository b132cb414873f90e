import pytest

from evtcore._results import manifest
from evtcore.datasets import data_path

ABC = "ba7816bf8f01cfea414140de5dae2223b00361a396177a9cb410ff61f20015ad"  # SHA-256, from FIPS 180


def faults(folder):
    return manifest.faults(folder, manifest.read(folder))


@pytest.fixture
def folder(tmp_path):
    for name in ("a.csv", "b.json", "notes.txt", "._a.csv"):
        (tmp_path / name).write_bytes(b"abc")
    manifest.update(tmp_path, ["a.csv"])
    return tmp_path


def test_a_new_manifest_lists_every_result_as_sha256sum_does(folder):
    assert (folder / manifest.NAME).read_text() == f"{ABC}  a.csv\n{ABC}  b.json\n"


def test_the_books_results_are_those_of_their_manifest():
    assert "benchmarks.csv" in manifest.read(data_path("results"))
    assert faults(data_path("results")) == {}


def test_a_checkout_with_crlf_has_no_fault(tmp_path):
    for path in data_path("results").glob("[!.]*.*"):
        (tmp_path / path.name).write_bytes(b"\r\n".join([*path.read_bytes().splitlines(), b""]))
    assert len(manifest.read(tmp_path)) > 30
    assert faults(tmp_path) == {}


def test_changed_missing_and_unlisted_files_are_named(folder):
    (folder / "a.csv").write_bytes(b"abd")
    (folder / "b.json").rename(folder / "c.json")
    found = faults(folder)
    assert list(found) == ["a.csv", "b.json", "c.json"]
    for fault, words in zip(found.values(), ("changed", "missing", "not in"), strict=True):
        assert words in fault


def test_an_update_vouches_only_for_what_was_written(folder):
    for name in ("a.csv", "b.json", "c.csv"):
        (folder / name).write_bytes(b"new")
    manifest.update(folder, ["a.csv", "never written.csv"])
    assert list(faults(folder)) == ["b.json", "c.csv"]


@pytest.mark.parametrize("line", ["<<<<<<< HEAD", f"{ABC}  a.csv", f"{ABC}  ../a.csv", ABC])
def test_a_damaged_manifest_is_refused_by_its_line(folder, line):
    with (folder / manifest.NAME).open("a") as file:
        print(line, file=file)
    with pytest.raises(ValueError, match="line 3 of"):
        manifest.read(folder)
