"""`theorems verify`: pytest, kept apart from whatever else is installed or configured here."""

import os
import re
import tempfile
from collections.abc import Iterator, Sequence
from importlib.metadata import entry_points
from pathlib import Path
from unittest import mock

import pytest

__all__ = ["verify"]


def _wanted_plugins(arguments: Sequence[str]) -> Iterator[str]:
    """Other packages' plugins can be broken, so one is loaded only for an option of its own."""
    written = " ".join([*arguments, os.environ.get("PYTEST_ADDOPTS", "")])
    options = set(re.findall(r"(?<!\S)--[\w-]+", written)) - {"--impl", "--tolerance", "--profile"}
    for plugin in entry_points(group="pytest11") if options else ():
        parser = mock.MagicMock()  # It records what the plugin would declare.
        try:
            declare = plugin.load().pytest_addoption
            declare(*[parser] * declare.__code__.co_argcount)
        except (Exception, SystemExit):
            continue
        declared = {word for call in parser.mock_calls for word in call.args if type(word) is str}
        if options & declared:
            yield plugin.name


def verify(arguments: Sequence[str]) -> int:
    package = Path(__file__).resolve().parent
    names = dict.fromkeys(["theorems.plugin", "xdist", *_wanted_plugins(arguments)])
    plugins = [word for name in (*names, "no:cacheprovider") for word in ("-p", name)]
    with tempfile.TemporaryDirectory() as scratch, mock.patch.dict(os.environ):
        # Whatever project this folder belongs to, its pytest settings are not ours to obey
        # and its folder is not ours to write in.
        settings = Path(scratch, "pytest.ini")
        settings.write_text("[pytest]\ntheorems_verify = true\n")
        os.environ.setdefault("HYPOTHESIS_STORAGE_DIRECTORY", scratch)
        os.environ["PYTEST_DISABLE_PLUGIN_AUTOLOAD"] = "1"  # The workers of -n inherit it.
        os.environ.pop("PYTEST_PLUGINS", None)
        own = ["-c", str(settings), f"--rootdir={package.parent}", f"--confcutdir={package}"]
        return int(pytest.main([*own, "--noconftest", *plugins, *arguments]))
