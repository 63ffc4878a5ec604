"""Compressed files and zip archives, opened within the limits."""

import io
from collections.abc import Iterator
from contextlib import contextmanager
from typing import IO, TYPE_CHECKING, Any

from ..core import InputError
from .limits import most_unpacked

if TYPE_CHECKING:
    from zipfile import ZipFile

ZIP_SIGNATURE = b"PK\x03\x04"
_XZ_SIGNATURE = b"\xfd7zXZ\0"
_GZIP_SIGNATURE = b"\x1f\x8b"


def read_at_most(stream: IO[bytes] | io.BufferedIOBase, limit: int) -> bytes:
    pieces, size = [], 0
    while piece := stream.read(2**25):
        pieces.append(piece)
        size += len(piece)
        if size > limit:
            raise _too_large(limit)
    return b"".join(pieces)


def _too_large(limit: int) -> InputError:
    return InputError(f"it holds more than {limit >> 20} MB, which is the limit for such a file.")


@contextmanager
def damage_reported(kind: str) -> Iterator[None]:
    """Libraries meet a damaged file with errors of every type."""
    try:
        yield
    except (InputError, MemoryError):
        raise
    except Exception as error:
        detail = " ".join(str(error).split())[:100] or type(error).__name__
        raise InputError(f"this {kind} is damaged or cut off ({detail}).") from None


def unpacked(data: bytes) -> bytes:
    if not data.startswith((_GZIP_SIGNATURE, _XZ_SIGNATURE)):
        return data
    import gzip
    import lzma

    codec: Any = gzip if data.startswith(_GZIP_SIGNATURE) else lzma
    with damage_reported("compressed file"), codec.open(io.BytesIO(data)) as stream:
        return read_at_most(stream, most_unpacked(len(data)))


def packed(data: bytes, file_name: str) -> bytes:
    """Compress if the name asks for it."""
    if file_name.lower().endswith(".gz"):
        import gzip

        return gzip.compress(data, compresslevel=6, mtime=0)
    if file_name.lower().endswith(".xz"):
        import lzma

        return lzma.compress(data, preset=2)
    return data


def open_archive(data: bytes) -> "ZipFile":
    """Checking the declared sizes is enough, as `zipfile` never inflates a member beyond its own."""
    import zipfile

    archive = zipfile.ZipFile(io.BytesIO(data))
    if any(
        entry.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED) for entry in archive.filelist
    ):
        raise InputError("the archive is packed by a method other than deflate.")
    if sum(entry.file_size for entry in archive.filelist) > most_unpacked(len(data)):
        raise _too_large(most_unpacked(len(data)))
    return archive
