"""Reading files, folders and zips within the limits."""

import json
import struct
import zipfile

import pytest

from tests.grading.downloads import tarred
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


def test_bulk_counts_toward_no_limit_on_code(tmp_path):
    plot = {"output_type": "display_data", "data": {"image/png": "A" * len(HUGE)}}
    cell = {"cell_type": "code", "source": CORRECT, "outputs": [plot]}
    whole = json.dumps({"cells": [cell]})
    files = {"hw.ipynb": whole, "cut.ipynb": whole[:-9], "report.pdf": HUGE, "big.npy": HUGE}
    files |= {f"frames/{n}.{kind}": "" for n in range(9) for kind in ("png", "npy")}
    submission = read(write(tmp_path, {"hw.zip": zipped(files | {"figures.zip": ""})}))
    assert json.loads(submission.files["hw.ipynb"])["cells"][0]["source"] == CORRECT
    assert b"def project_nonnegative" in submission.files["cut.ipynb"]
    assert {"report.pdf", "big.npy", "figures.zip"} < set(submission.skipped)
    assert not submission.unread


@pytest.mark.parametrize("pack", [zipped, tarred])
def test_an_archive_may_unpack_only_so_far(tmp_path, pack):
    with pytest.raises(Refused, match="unpacks to more than 25 MB"):
        read(write(tmp_path, {"hw.zip": pack({"hw.py": CORRECT, "a.bin": bytes(26 << 20)})}))


@pytest.mark.parametrize("mode", ["w", "w:gz", "w:bz2", "w:xz"])
@pytest.mark.parametrize("name", ["hw.tgz", "hw.tar-1.gz", "hw"])
def test_a_tar_under_any_name(tmp_path, mode, name):
    files = read(write(tmp_path, {name: tarred({"a/hw.py": CORRECT}, mode)})).files
    assert files == {"a/hw.py": CORRECT.encode()}


@pytest.mark.filterwarnings("ignore:Duplicate name")
def test_nothing_overwrites_anything(tmp_path):
    write(tmp_path, {"hw.py": "loose", "a.zip": zipped({"hw.py": "first"})})
    with zipfile.ZipFile(tmp_path / "b.zip", "w") as archive:
        archive.writestr("hw.py", "second")
        archive.writestr("hw.py", "third")
    files = read(tmp_path).files
    assert files["hw.py"] == b"loose"
    assert sorted(files.values()) == [b"first", b"loose", b"second", b"third"]


def test_work_beside_an_environment_is_kept(tmp_path):
    files = {"pyvenv.cfg": "", "bin/activate_this.py": "", "hw.py": "", "proof.tex": ""}
    assert set(read(write(tmp_path, files)).files) == {"hw.py", "proof.tex"}


def test_data_has_the_name_it_had_before_the_upload(tmp_path):
    files = read(write(tmp_path, {"k-1.txt": "1", "k-2.txt": "2", "a (1).csv": "3"})).files
    assert (files["k.txt"], files["a.csv"]) == (b"2", b"3")
