"""The instructor's CSV files, however a spreadsheet saved them."""

import csv
import io
from collections.abc import Iterator
from pathlib import Path

from theorems.grading.errors import InputError
from theorems.grading.text import read_text

__all__ = ["tables"]


def tables(path: Path) -> Iterator[list[list[str]]]:
    """The rows that are not empty, as each delimiter would split them."""
    if path.suffix.lower() in (".xlsx", ".xls", ".ods", ".numbers"):
        raise InputError(f"{path} is a workbook. Save it as CSV in UTF-8")
    text = read_text(path)
    if text[:4].lower() == "sep=":  # Excel's hint
        text = text.partition("\n")[2]
    csv.field_size_limit(max(len(text), csv.field_size_limit()))
    for delimiter in ",;\t|":
        reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
        try:
            yield [row for row in reader if any(cell.strip() for cell in row)]
        except csv.Error as error:
            raise InputError(f"{path}, line {reader.line_num}: {error}") from error
