"""An input file, and the one place where bytes become text."""

from __future__ import annotations

import codecs
import io
import re
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path

from apportion.support.errors import InputError, Place
from apportion.support.limits import LIMITS

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_PROLOG = re.compile(r"\s+|<\?.*?\?>|<!--.*?-->|<!DOCTYPE[^\[>]*(?:\[.*?\]\s*)?>", re.DOTALL)


@dataclass(frozen=True, eq=False)
class Source:
    """The bytes of one input, and the name that messages use for it.

    Of a gzip file, `data` is what it unpacks to, and `packed` the file itself.
    """

    name: str
    data: bytes = field(repr=False)
    path: Path | None = None
    stated_encoding: str | None = None
    packed: bytes | None = field(default=None, repr=False)

    def __post_init__(self) -> None:
        if self.packed is None and self.data.startswith(b"\x1f\x8b"):
            object.__setattr__(self, "packed", self.data)
            object.__setattr__(self, "data", _unpacked(self.data, self.place))

    @classmethod
    def read(cls, path: Path, name: str | None = None, encoding: str | None = None) -> Source:
        """Read a file, or raise InputError."""
        try:
            with path.open("rb") as file:
                too_large = path.stat().st_size > LIMITS.file_bytes
                data = b"" if too_large else file.read(LIMITS.file_bytes)
        except OSError as error:
            raise InputError(f"cannot read it: {error.strerror}", Place(str(path))) from None
        if too_large:
            message = f"the file is larger than the limit of {LIMITS.file_bytes >> 20} MiB"
            raise InputError(message, Place(str(path)))
        return cls(name or path.name, data, path, encoding)

    @property
    def place(self) -> Place:
        """The file as a whole."""
        return Place(self.name)

    @cached_property
    def sha256(self) -> str:
        """The hash of the bytes, in hexadecimal."""
        import hashlib

        return hashlib.sha256(self.packed or self.data).hexdigest()

    @cached_property
    def marked_encoding(self) -> str | None:
        """The encoding that the bytes themselves show, if they do."""
        for mark, encoding in _MARKS:
            if self.data.startswith(mark):
                return encoding
        start = self.data[:200]
        for zeros, encoding in ((start[1::2], "utf-16-le"), (start[::2], "utf-16-be")):
            if zeros.count(0) > len(start) / 3:
                return encoding
        return None

    @cached_property
    def encoding(self) -> str:
        """The marked encoding, else UTF-8 if it fits, else the stated one, else Windows-1252."""
        if self.marked_encoding:
            return self.marked_encoding
        try:
            self.data.decode("utf-8")
        except UnicodeDecodeError:
            return self.stated_encoding or "cp1252"
        return "utf-8"

    @cached_property
    def head(self) -> str:
        """The start of the text, for recognising a format. Never fails. A zip file has none."""
        if self.data.startswith(b"PK\x03\x04"):
            return ""
        start = self.data[:65536]
        try:
            # A character may be cut in two at the end, which this decoder allows.
            return codecs.getincrementaldecoder(self.marked_encoding or "utf-8")().decode(start)
        except UnicodeError:
            return start.decode(self.marked_encoding or self.stated_encoding or "cp1252", "replace")

    @cached_property
    def xml_root(self) -> str | None:
        """The name of the root element, if this is XML."""
        position = 0
        while skipped := _PROLOG.match(self.head, position):
            position = skipped.end()
        root = re.match(r"<(?:[\w.-]+:)?([\w.-]+)[\s/>]", self.head[position:])
        return root[1] if root else None

    def text(self) -> str:
        """The whole text, with plain line ends."""
        try:
            text = self.data.decode(self.encoding)
        except UnicodeDecodeError as error:
            line = self.data.count(b"\n", 0, error.start) + 1
            message = f"this is not {self.encoding} text; save it as UTF-8, or give --encoding"
            raise InputError(message, self.place.at(line)) from None
        if "\0" in text:
            raise InputError("this is not a text file, or it is damaged", self.place)
        if len(text) > LIMITS.lines and text.count("\n") > LIMITS.lines:
            raise InputError(
                (f"the file has more than the limit of {LIMITS.lines:,} lines"), self.place
            )
        text = text.lstrip("\ufeff").rstrip("\x1a")
        if "\r" not in text:
            return text
        return text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")


def _unpacked(packed: bytes, place: Place) -> bytes:
    import gzip
    import zlib

    try:
        with gzip.GzipFile(fileobj=io.BytesIO(packed)) as file:
            data = file.read(LIMITS.file_bytes + 1)
    except (OSError, EOFError, zlib.error):
        raise InputError("the gzip file is damaged or cut short", place) from None
    if len(data) > LIMITS.file_bytes:
        raise InputError(
            f"it unpacks to more than the limit of {LIMITS.file_bytes >> 20} MiB", place
        )
    return data
