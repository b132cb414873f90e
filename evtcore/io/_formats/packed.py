"""Streams and archives, read no further than the size limit."""

import gzip
import io
import zipfile
import zlib
from typing import IO

MAX_BYTES = 2**30


def check_size(size: int) -> None:
    """Refuse more bytes than the limit."""
    if size > MAX_BYTES:
        raise ValueError(f"the data pass the size limit of {MAX_BYTES:,} bytes; keep fewer columns")


def read_limited(stream: IO[bytes] | gzip.GzipFile) -> bytes:
    """Read a stream, and stop as soon as it passes the limit."""
    data = bytearray()
    while block := stream.read(2**22):
        data += block
        check_size(len(data))
    return bytes(data)


def unpack(data: bytes) -> tuple[bytes, bool]:
    """Open a gzip file or a zip with one file in it; also tell whether this is a workbook."""
    try:
        if data.startswith(b"\x1f\x8b"):
            return read_limited(gzip.GzipFile(fileobj=io.BytesIO(data))), False
        if not data.startswith(b"PK\x03\x04"):
            return data, False
        archive = zipfile.ZipFile(io.BytesIO(data))
        check_size(sum(member.file_size for member in archive.infolist()))
        if "xl/workbook.xml" in archive.namelist():
            return data, True
        names = [n for n in archive.namelist() if not (n.endswith("/") or n.startswith("__MACOSX"))]
        if len(names) != 1:
            raise ValueError(f"the archive holds {len(names)} files; give one CSV or xlsx file")
        return read_limited(archive.open(names[0])), False
    except (zipfile.BadZipFile, zlib.error, EOFError, OSError, RuntimeError) as error:
        raise ValueError(f"the archive or workbook cannot be opened: {error}") from None
