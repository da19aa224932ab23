import os
import stat

import pytest

from crewpair import InputError, write_atomically
from crewpair.core.files import check_writable, read_text


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-32"])
def test_text_is_read_in_any_unicode_encoding_with_any_line_end(tmp_path, encoding):
    (tmp_path / "file").write_bytes("Malmö\r\nb\rc\n".encode(encoding))
    assert read_text(tmp_path / "file") == "Malmö\nb\nc\n"


def test_other_encodings_are_refused_with_the_line(tmp_path):
    (tmp_path / "file").write_bytes("a\nMalmö".encode("latin-1"))
    with pytest.raises(InputError, match="file, line 2: not UTF-8"):
        read_text(tmp_path / "file")


def test_a_missing_file_is_named(tmp_path):
    with pytest.raises(InputError, match="gone: cannot be read"):
        read_text(tmp_path / "gone")


def test_writing_makes_folders_and_leaves_no_draft(tmp_path):
    path = tmp_path / "a" / "b" / "plan"
    write_atomically(path, "Malmö")
    assert path.read_bytes() == "Malmö".encode()
    assert list(path.parent.iterdir()) == [path]


def test_a_failed_write_leaves_the_old_file(tmp_path, monkeypatch):
    def disk_full(descriptor):
        raise OSError(28, "No space left on device")

    path = tmp_path / "plan"
    path.write_text("old")
    monkeypatch.setattr(os, "fsync", disk_full)
    with pytest.raises(InputError, match="plan: cannot be written: No space"):
        write_atomically(path, "new")
    assert (path.read_text(), list(tmp_path.iterdir())) == ("old", [path])


def test_a_private_file_stays_private(tmp_path):
    (tmp_path / "plan").touch(mode=0o600)
    write_atomically(tmp_path / "plan", "new")
    assert stat.S_IMODE((tmp_path / "plan").stat().st_mode) == 0o600


def test_a_link_is_written_through(tmp_path):
    (tmp_path / "link").symlink_to(tmp_path / "plan")
    write_atomically(tmp_path / "link", "new")
    assert (tmp_path / "link").is_symlink()
    assert (tmp_path / "plan").read_text() == "new"


def test_a_pipe_is_written_to_and_not_replaced(tmp_path):
    os.mkfifo(tmp_path / "pipe")
    with os.fdopen(os.open(tmp_path / "pipe", os.O_RDONLY | os.O_NONBLOCK), "rb") as reader:
        write_atomically(tmp_path / "pipe", "plan")
        assert reader.read() == b"plan"


def test_unwritable_places_are_refused_in_advance(tmp_path):
    (tmp_path / "file").touch()
    check_writable(tmp_path / "new" / "plan")
    with pytest.raises(InputError, match="is a folder"):
        check_writable(tmp_path)
    with pytest.raises(InputError, match="cannot write in"):
        check_writable(tmp_path / "file" / "plan")
    (tmp_path / "link").symlink_to(tmp_path / "file" / "plan")
    with pytest.raises(InputError, match="cannot write in"):
        check_writable(tmp_path / "link")
    with pytest.raises(InputError, match="name too long"):
        check_writable(tmp_path / ("long" * 100))
    assert sorted(each.name for each in tmp_path.iterdir()) == ["file", "link"]


def test_a_path_may_be_text(tmp_path):
    write_atomically(str(tmp_path / "new" / "file"), "Malmö")
    assert read_text(tmp_path / "new" / "file") == "Malmö"
