"""The one place that finds files and decodes their bytes."""

import json
import os
import re
from pathlib import Path, PureWindowsPath

from worlds import limits
from worlds.errors import InputError, warn, within

FileName = str | os.PathLike[str]

_FENCE = re.compile(r"\A\s*```\w*$|^```\s*\Z", re.MULTILINE)  # as copied from a web page
_NOT_TEXT = "is not a text file. Unpack it, or save it as UTF-8 text."
# Windows-1252 for the bytes that decoding as UTF-8 has set aside.
_STRAY_BYTES = {
    0xDC00 + byte: bytes([byte]).decode("cp1252", "replace") for byte in range(128, 256)
}


def read_bytes(path: FileName, limit: int = limits.FILE_BYTES) -> bytes:
    """The bytes of a file, of which there may be at most `limit`."""
    with within(path):
        try:
            with open(path, "rb") as file:
                size = os.fstat(file.fileno()).st_size
                limits.check(size, limit, "bytes", "Crop or simplify it.")
                data = file.read(size or limit + 1)  # a pipe states no size, and may never end
        except InputError:
            raise
        except (OSError, ValueError) as error:
            reason = getattr(error, "strerror", None) or error
            raise InputError(f"cannot be read ({reason}). Check the path.") from None
        limits.check(len(data), limit, "bytes", "Crop or simplify it.")
        return data


def read_text(path: FileName, limit: int = limits.FILE_BYTES) -> str:
    """A file's text in whatever encoding it was saved, with `\\n` ending its lines."""
    with within(path):
        text = _decode(read_bytes(path, limit), path)
        if "\0" in text:
            raise InputError(_NOT_TEXT)
        if "\r" in text:
            text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
        text = text.lstrip("\ufeff").removesuffix("\x1a")  # DOS ended files with Ctrl-Z
        if "```" in text:
            text = _FENCE.sub("", text)
        if not text or text.isspace():
            raise InputError("is empty. Check that it was saved in full.")
        return text


def _decode(data: bytes, path: FileName) -> str:
    encoding = json.detect_encoding(data)  # by the byte-order mark, or the zeros in UTF-16 and -32
    try:
        return data.decode(encoding)
    except UnicodeDecodeError:
        if not encoding.startswith("utf-8"):
            raise InputError(f"is not valid {encoding} text. Save it again as UTF-8.") from None
    if b"\0" in data:
        raise InputError(_NOT_TEXT)
    # Code pages agree on digits and keys, so only names are in doubt.
    warn(f"{path} is not UTF-8; read as Windows-1252. If names look wrong, save it as UTF-8.")
    return data.decode("utf-8", "surrogateescape").translate(_STRAY_BYTES)


def locate(name: str, folder: Path) -> Path:
    """Find a file that another in `folder` names, though the name was written on Windows.

    A full path from another machine is looked for in `folder` itself, with a warning.
    """
    limits.check(len(name), limits.PATH_LENGTH, "letters in a file's name", "Correct it.")
    written = PureWindowsPath(name.strip())
    wanted = folder / os.path.expanduser(written.as_posix())
    if os.path.isfile(folder / name):
        return folder / name
    if found := _in_any_case(wanted):
        return found
    if written.anchor and (found := _in_any_case(folder / written.name)):
        warn(f"{name} does not exist here, so {found} was read instead.")
        return found
    raise InputError(f"there is no file {str(wanted)!r}. Give its path from this file's folder.")


def _in_any_case(path: Path) -> Path | None:
    found = Path(path.anchor)
    for part in path.parts[bool(path.anchor) :]:
        if not os.path.exists(found / part):
            try:
                (part,) = (entry for entry in os.listdir(found) if entry.lower() == part.lower())
            except (OSError, ValueError):  # no such folder, no match, or several
                return None
        found /= part
    return found if os.path.isfile(found) else None
