import errno
import os

import pytest

from dairy.support.atomic import replacing, write_atomically


def test_text_and_bytes_replace_a_file_and_leave_nothing_else(tmp_path):
    path = tmp_path / "new" / "plan.txt"
    write_atomically(path, b"old")
    write_atomically(path, "Käse\n")
    assert path.read_bytes() == "Käse\n".encode()
    assert list(path.parent.iterdir()) == [path]


def test_a_full_disk_names_the_file_and_leaves_the_old_one(tmp_path, monkeypatch):
    def full(_):
        raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))

    path = tmp_path / "plan.json"
    path.write_text("old")
    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(OSError, match="No space left") as failure:
        write_atomically(path, "new")
    assert failure.value.filename == str(path)
    assert (path.read_text(), list(tmp_path.iterdir())) == ("old", [path])


def test_a_writer_gets_a_path_of_the_same_name_and_may_make_a_folder(tmp_path):
    with replacing(tmp_path / "tables") as draft:
        assert draft.name == "tables"
        draft.mkdir()
        (draft / "orders.csv").write_text("day")
        assert not (tmp_path / "tables").exists()
    assert (tmp_path / "tables" / "orders.csv").read_text() == "day"


def test_an_error_about_another_file_keeps_its_name(tmp_path):
    with pytest.raises(FileNotFoundError, match="absent"), replacing(tmp_path / "copy"):
        (tmp_path / "absent").read_text()
    assert not list(tmp_path.iterdir())
