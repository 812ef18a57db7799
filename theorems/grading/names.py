"""What the name of a file says about it. The grader and the student's process both read this."""

import re
from collections.abc import Iterable

__all__ = ["CODE", "DRAFTS", "copy_number", "id_in", "is_draft", "original", "words"]

CODE = (".py", ".ipynb", ".ipynb.json", ".py.txt", ".ipynb.txt")
# What a browser or Canvas adds when a name is used a second time.
COPY = re.compile(r"(?:\s*\((\d+)\)|-(\d{1,2}))(?=(?:\.\w+)*$)")
DRAFTS = re.compile(
    r"old|older|earlier|previous|backups?|bak|drafts?|copy|scratch|tmp|temp|untitled|checkpoint"
    r"|tests?|testing|naive|playground|template|starter|skeleton|stub|wrong|broken|unused"
)


def words(name: str) -> list[str]:
    """Its runs of letters and of digits, in lower case: hw3_FinalDraft has four."""
    return re.findall(r"[^\W\d_]+|\d+", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", name).casefold())


def is_draft(path: str) -> bool:
    """Whether the name marks it as something other than the answer."""
    return path.endswith("~") or any(map(DRAFTS.fullmatch, words(path)))


def id_in(path: str, ids: Iterable[str]) -> str:
    """The longest of these claim ids that the file is named for, or nothing."""
    name = f"_{'_'.join(words(original(path).rpartition('/')[2]))}_"
    return max((each for each in ids if f"_{'_'.join(words(each))}_" in name), key=len, default="")


def original(path: str) -> str:
    return COPY.sub("", path, count=1)


def copy_number(path: str) -> int:
    match = COPY.search(path)
    return int(match[1] or match[2]) if match else 0
