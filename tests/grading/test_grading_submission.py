"""Reading files, folders and zips within the limits."""

import struct
import zipfile

import pytest

from tests.grading.support import CORRECT, write, zipped
from theorems.grading.assignment import Limits
from theorems.grading.errors import Refused
from theorems.grading.intake.submission import entries_of, read_submission

SMALL = Limits(submission_mb=1, submission_files=5)
HUGE = bytes(2 << 20)


def read(path):
    return read_submission(entries_of(path), SMALL)


def test_clutter_is_left_out_and_inner_zips_are_opened(tmp_path):
    clutter = {"__MACOSX/._a.py": "", ".ipynb_checkpoints/a.ipynb": "", "env/pyvenv.cfg": ""}
    clutter |= {"env/lib/big.so": HUGE}
    inner = zipped({"src\\hw.py": CORRECT, **clutter})
    write(tmp_path, {"week3/work.zip": inner, "data.npz": zipped({"a.npy": ""}), **clutter})
    assert set(read(tmp_path).files) == {"week3/src/hw.py", "data.npz"}


@pytest.mark.parametrize(
    ("name", "data", "message"),
    [
        ("hw.py", HUGE, "submission_mb = 1"),
        ("hw.zip", zipped({"hw.py": HUGE}), "submission_mb = 1"),
        ("hw.zip", zipped({f"{n}.py": bytes(400_000) for n in range(3)}), "submission_mb = 1"),
        ("hw.zip", zipped({f"{n}.py": "" for n in range(9)}), "submission_files = 5"),
        ("hw.zip", zipped({"../hw.py": ""}), "leads outside"),
        ("hw.zip", zipped({"a\\..\\..\\hw.py": ""}), "leads outside"),
        ("hw.zip", zipped({"/etc/hw.py": ""}), "leads outside"),
        ("hw.zip", zipped({"C:\\hw.py": ""}), "leads outside"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_refusal_names_the_limit(tmp_path, name, data, message):
    with pytest.raises(Refused, match=message):
        read(write(tmp_path, {name: data}) / name)


@pytest.mark.parametrize(
    ("data", "reason"),
    [
        (zipped({"a.zip": zipped({"b.zip": zipped({"c.zip": zipped({})})})}), "3 deep"),
        (zipped({"hw.py": CORRECT})[:60], "not an archive that can be read"),
        (zipped({"hw.py": CORRECT}, zipfile.ZIP_BZIP2), "Deflate"),
        (
            zipped({"hw.py": HUGE}).replace(struct.pack("<I", len(HUGE)), struct.pack("<I", 10)),
            "it is damaged",
        ),
    ],
    ids=["nested", "cut short", "another method", "understated size"],
)
def test_an_archive_that_cannot_be_read_costs_only_itself(tmp_path, data, reason):
    submission = read(write(tmp_path, {"side.zip": data, "main.py": CORRECT}))
    assert list(submission.files) == ["main.py"]
    assert reason in submission.unread[0]


def test_a_link_to_another_submission_is_not_followed(tmp_path):
    write(tmp_path, {"ada/hw.py": CORRECT, "bob/readme": ""})
    (tmp_path / "bob" / "hw.py").symlink_to(tmp_path / "ada" / "hw.py")
    (tmp_path / "bob" / "folder").symlink_to(tmp_path / "ada")
    submission = read(tmp_path / "bob")
    assert set(submission.files) == {"readme"}
    assert [note.partition(" was not read: it is a link")[0] for note in submission.notes] == [
        "folder",
        "hw.py",
    ]
