"""A file is written in one step, and otherwise as a plain write would leave it."""

import contextlib
import errno
import os
import stat
import sys
import tempfile
from pathlib import Path

import pytest

import evtcore as ev
from evtcore.cli import main
from evtcore.io._writing import write_atomically

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX links and modes")
NOBODY = 65534
needs_root = pytest.mark.skipif(
    sys.platform == "win32" or os.geteuid() != 0, reason="only root can give a file away"
)


@pytest.fixture
def old():
    """A file in the working folder, which unlike pytest's any user can reach. The umask is 022."""
    umask = os.umask(0o022)
    with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
        os.chmod(folder, 0o777)
        Path("old.png").write_text("old")
        yield Path("old.png")
    os.umask(umask)


@contextlib.contextmanager
def unprivileged(*own):
    """Be a user whom permissions bind, and who owns these files."""
    user = os.geteuid()
    for path in own:
        os.chown(path, user or NOBODY, -1)
    os.seteuid(user or NOBODY)
    try:
        yield
    finally:
        os.seteuid(user)


def link(name, target):
    Path(name).symlink_to(target)
    return Path(name)


def mode(path):
    return stat.S_IMODE(path.stat().st_mode)


def refusal(path):
    """The error's number. It must name the path as given, and leave nothing behind."""
    before = sorted(Path().rglob("*"))
    with pytest.raises(OSError) as caught:
        write_atomically(path, "new")
    assert (caught.value.filename, caught.value.filename2) == (str(path), None)
    assert sorted(Path().rglob("*")) == before
    return caught.value.errno


@pytest.mark.parametrize("name", ["new.csv", "n" * 255], ids=["short", "longest"])
def test_a_new_file_has_the_mode_of_the_umask(old, name):
    os.umask(0o027)
    write_atomically(Path(name), "é\n")
    assert (Path(name).read_bytes(), mode(Path(name))) == ("é\n".encode(), 0o640)
    assert set(os.listdir()) == {name, old.name}


def test_a_reader_of_the_old_file_sees_it_whole(old):
    with old.open() as reader:
        write_atomically(link("link", old), "new")
        assert (reader.read(), old.read_text()) == ("old", "new")


@pytest.mark.parametrize("exists", [True, False])
def test_links_are_followed_and_stay(old, exists):
    Path("folder").mkdir()
    first, second = link("first", "folder/second"), link("folder/second", "../old.png")
    if not exists:
        old.unlink()
    write_atomically(first, b"new")
    assert (os.readlink(first), os.readlink(second)) == ("folder/second", "../old.png")
    assert old.read_text() == "new"


def test_hard_links_stay_one_file(old):
    Path("twin").hardlink_to(old)
    write_atomically(old, "n")
    assert Path("twin").read_text() == "n"


@pytest.mark.parametrize("wanted", [0o600, 0o664, 0o755], ids=oct)
def test_a_file_keeps_its_mode_but_not_its_date(old, wanted):
    old.chmod(wanted)
    os.utime(old, (0, 0))
    write_atomically(old, "")
    assert (old.read_text(), mode(old)) == ("", wanted)
    assert old.stat().st_mtime > 0


def test_the_draft_of_a_private_file_is_private_from_the_start(old, monkeypatch):
    modes, plain = [], os.open

    def watched(*arguments):
        descriptor = plain(*arguments)
        modes.append(stat.S_IMODE(os.fstat(descriptor).st_mode))
        return descriptor

    old.chmod(0o600)
    with monkeypatch.context() as patch:
        patch.setattr(os, "open", watched)
        write_atomically(old, "new")
    assert set(modes) == {0o600}


@needs_root
def test_a_file_keeps_its_owner_whoever_writes_it(old):
    os.chown(old, 1234, 5678)
    old.chmod(0o666)
    for content, writer in ("root", contextlib.nullcontext()), ("other", unprivileged()):
        with writer:
            write_atomically(old, content)
        assert (old.read_text(), old.stat().st_uid, old.stat().st_gid) == (content, 1234, 5678)
        assert os.listdir() == [old.name]


def test_a_read_only_file_is_refused(old):
    old.chmod(0o444)
    with unprivileged(old):
        assert refusal(old) == refusal(link("link", old)) == errno.EACCES
    assert (old.read_text(), mode(old)) == ("old", 0o444)


def test_a_read_only_folder_takes_no_new_file_but_its_files_can_be_written(old):
    Path().chmod(0o555)
    with unprivileged(old):
        assert refusal(Path("new")) == errno.EACCES
        write_atomically(old, "new")
    assert old.read_text() == "new"


def test_a_pipe_gets_the_content_and_stays_a_pipe(old):
    os.mkfifo("pipe")
    with open(os.open("pipe", os.O_RDONLY | os.O_NONBLOCK), "rb") as reader:
        write_atomically(link("link", "pipe"), "new")
        assert reader.read() == b"new"
    assert Path("pipe").is_fifo()


def test_a_path_that_cannot_be_a_file_is_named(old):
    Path("folder").mkdir()
    assert refusal(Path("folder")) == refusal(link("link", "folder")) == errno.EISDIR
    assert refusal(Path("none/new")) == refusal(link("dangling", "none/new")) == errno.ENOENT
    assert refusal(old / "new") == errno.ENOTDIR
    assert refusal(link("loop", "loop")) == errno.ELOOP


def test_a_full_disk_leaves_the_old_file(old, monkeypatch):
    def full(descriptor):
        raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))

    monkeypatch.setattr(os, "fsync", full)
    assert refusal(old) == errno.ENOSPC
    assert old.read_text() == "old"


def plot(path):
    values = ev.models.Frechet(0.5).sample(300, rng=1)
    Path("data.csv").write_text("\n".join(map(str, values)))
    return main(["estimate", "data.csv", "--plot", str(path)])


def test_the_command_draws_through_a_link_until_the_figure_is_read_only(old, capsys):
    old.chmod(0o600)
    figure = link("link.png", old)
    assert plot(figure) == 0
    assert (figure.is_symlink(), mode(old), old.read_bytes()[:4]) == (True, 0o600, b"\x89PNG")
    old.write_text("old")
    old.chmod(0o400)
    with unprivileged(old, "data.csv"):
        assert plot(figure) == 1
    assert capsys.readouterr().err.endswith("evtcore: error: link.png: Permission denied\n")
    assert old.read_text() == "old"


def test_the_command_names_the_figure_that_it_cannot_write(old, capsys):
    Path("folder.png").mkdir()
    assert plot("folder.png") == 1
    assert capsys.readouterr().err.endswith("evtcore: error: folder.png: Is a directory\n")
    assert plot(link("link.png", "none/a.png")) == 1
    assert capsys.readouterr().err.endswith("evtcore: error: link.png: No such file or directory\n")
