"""Reading ranges of the original."""

import contextlib
import functools
import io
import mmap
import os
import threading
from collections.abc import Callable
from typing import Self, cast

from . import _native
from ._errors import check_not_negative
from ._types import AnyDictionary, Buffer, Path, Seekable

_MAX_OFFSET = (1 << 64) - 1

# A function from a size and an offset to at most so many bytes, and the length of the archive.
_Source = tuple[Callable[[int, int], Buffer], int]


class Archive:
    """An archive, open for reading at any offset. Threads can share one.

    `source` is a path, a binary file that can seek (such as one of fsspec's), or a buffer with
    the archive. Opening reads only the index, and a read decodes only the blocks that it touches,
    or with `seekable` or `max_chain` much less. A file that was passed in is left open.

    An original longer than `max_output` raises `LimitError`, and so does a block that needs more
    than `memory` bytes.
    """

    def __init__(
        self,
        source: "Path | Seekable | Buffer",
        *,
        dictionary: "AnyDictionary | None" = None,
        max_output: int | None = None,
        memory: int | None = None,
    ) -> None:
        check_not_negative(max_output=max_output, memory=memory)
        with contextlib.ExitStack() as owned:
            native = _native.Archive(_source(source, owned), dictionary, max_output, memory)
            self._archive: _native.Archive | None = native
            self._owned = owned.pop_all()

    @property
    def size(self) -> int:
        """The length of the original."""
        return self._open.size

    def read_at(self, offset: int, size: int) -> bytes:
        """`size` bytes of the original from `offset`, or as many as there are.

        An offset beyond the end raises `OptionError`.
        """
        check_not_negative(offset=offset, size=size)
        return self._open.read_at(min(offset, _MAX_OFFSET), min(size, self.size))

    def read_into(self, offset: int, out: Buffer) -> int:
        """Fills `out` from `offset`, and counts the bytes read, which are fewer only at the end."""
        check_not_negative(offset=offset)
        return self._open.read_into(min(offset, _MAX_OFFSET), out)

    def close(self) -> None:
        """Frees the cache of decoded blocks, and closes the file if this opened it."""
        self._archive = None
        self._owned.close()

    def __len__(self) -> int:
        return self.size

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    @property
    def _open(self) -> _native.Archive:
        if self._archive is None:
            raise ValueError("the archive is closed")
        return self._archive


def file_source(file: Seekable, start: int = 0) -> _Source:
    """Reads the archive that starts at offset `start` of `file`, one thread at a time."""
    lock = threading.Lock()

    def read(size: int, offset: int) -> bytes:
        with lock:
            file.seek(start + offset)
            return file.read(size)

    file.seek(0, os.SEEK_END)
    return read, file.tell() - start


def _source(source: "Path | Seekable | Buffer", owned: contextlib.ExitStack) -> bytes | _Source:
    if isinstance(source, bytes):
        return source
    if isinstance(source, str | os.PathLike):
        file = owned.enter_context(io.FileIO(source))
        if not hasattr(os, "pread"):
            return file_source(file)
        # Forked processes share a file's position, so this does not use it.
        return functools.partial(_pread, file), file.seek(0, os.SEEK_END)
    if isinstance(source, io.TextIOBase):
        raise TypeError("the file must be open in binary mode")
    if hasattr(source, "read") and not isinstance(source, mmap.mmap):
        return file_source(cast(Seekable, source))
    view = owned.enter_context(memoryview(cast(bytes, source)).cast("B"))
    return (lambda size, offset: view[offset : offset + size]), len(view)


def _pread(file: io.FileIO, size: int, offset: int) -> bytes:
    return os.pread(file.fileno(), size, offset)
