"""Archives as files."""

import contextlib
import io
import os
import threading
from collections.abc import Callable, Iterator, Mapping
from typing import Any, Literal, Unpack, cast, overload

from . import _native
from ._archive import file_source
from ._errors import LzkError, OptionError, check_not_negative
from ._types import Buffer, Options, Path, Readable, Seekable, Writable

# Larger, and a small read from a seekable archive would decode several chunks that it does not use.
_READ_BUFFER_SIZE = 32 << 10
# The encoder is handed, and `read()` decodes, this much at a time, so that calls cost little.
_STEP_SIZE = 1 << 20

_File = Path | bytes | Readable | Writable


@overload
def open(
    filename: _File,
    mode: Literal["r", "rb", "w", "wb", "a", "ab", "x", "xb"] = "rb",
    *,
    max_output: int | None = None,
    **options: Unpack[Options],
) -> io.BufferedIOBase: ...
@overload
def open(
    filename: _File,
    mode: Literal["rt", "wt", "at", "xt"],
    *,
    encoding: str | None = None,
    errors: str | None = None,
    newline: str | None = None,
    max_output: int | None = None,
    **options: Unpack[Options],
) -> io.TextIOWrapper: ...
def open(
    filename: _File,
    mode: str = "rb",
    *,
    encoding: str | None = None,
    errors: str | None = None,
    newline: str | None = None,
    max_output: int | None = None,
    **options: Unpack[Options],
) -> io.BufferedIOBase | io.TextIOWrapper:
    """Opens an archive as `gzip.open` does, from a path or a binary file, which is left open.

    `mode` is "r", "w", "x" or "a", and then "b", the default, or "t" for text.

    Reading takes `dictionary`, `max_output`, `memory` and `threads`. It can seek if the file can,
    and then decodes only from the block that it lands in.

    Writing takes the options of `compress`, but not `max_size` or `max_decode_time`, which need the
    whole input. The archive is complete once it is closed. `flush` ends a block early.
    """
    action, is_text = mode[:1], mode[1:] == "t"
    if action not in ("r", "w", "x", "a") or mode[1:] not in ("", "b", "t"):
        raise OptionError(f"the mode must be r, w, x or a, and then b or t, not {mode!r}")
    if not is_text and (encoding, errors, newline) != (None, None, None):
        raise OptionError("encoding, errors and newline need a text mode, such as 'rt'")
    if is_text:
        encoding = io.text_encoding(encoding)
        io.TextIOWrapper(io.BytesIO(), encoding, errors, newline)  # Refuses before a file is made.
    binary: io.BufferedIOBase
    if action == "r":
        binary = io.BufferedReader(_Reader(filename, max_output, options), _READ_BUFFER_SIZE)
    elif max_output is not None:
        raise OptionError("max_output limits reading, not writing")
    else:
        binary = _Writer(filename, action, options)
    return io.TextIOWrapper(cast(Any, binary), encoding, errors, newline) if is_text else binary


def _opened(file: _File, action: str, owned: contextlib.ExitStack) -> object:
    if isinstance(file, str | bytes | os.PathLike):
        return owned.enter_context(io.FileIO(file, action))
    if isinstance(file, io.TextIOBase):
        raise TypeError("the file must be open in binary mode")
    if not hasattr(file, "read" if action == "r" else "write"):
        raise TypeError(f"expected a path or a binary file, not {type(file).__name__}")
    return file


class _Reader(io.RawIOBase):
    """Decodes from the front, which needs no index, until the first seek. Then it reads ranges."""

    mode = "rb"

    def __init__(self, file: _File, max_output: int | None, options: Options) -> None:
        self._owned = contextlib.ExitStack()
        if unknown := options.keys() - {"dictionary", "memory", "threads"}:
            raise OptionError(f"reading does not take {', '.join(sorted(unknown))}")
        memory, threads = options.get("memory"), options.get("threads", 1)
        check_not_negative(max_output=max_output, memory=memory, threads=threads)
        self._limits = (options.get("dictionary"), max_output, memory)
        self._file = cast(Seekable, _opened(file, "r", self._owned))
        self.name = getattr(self._file, "name", "")
        can_seek = getattr(self._file, "seekable", lambda: hasattr(self._file, "seek"))()
        self._start = self._file.tell() if can_seek else None
        # On a pipe, `read` would wait for more bytes than the next block has.
        read = self._file.read if can_seek else getattr(self._file, "read1", self._file.read)
        self._source: _native.Decoder | _native.Archive | None
        self._source = _native.Decoder(read, *self._limits, threads)
        self._position = 0

    def readable(self) -> bool:
        return True

    def seekable(self) -> bool:
        return self._start is not None

    def tell(self) -> int:
        return self._position

    def seek(self, offset: int, whence: int = os.SEEK_SET) -> int:
        if whence not in (os.SEEK_SET, os.SEEK_CUR, os.SEEK_END):
            raise OptionError(f"whence must be 0, 1 or 2, not {whence}")
        if whence == os.SEEK_CUR:
            offset += self._position
        elif whence == os.SEEK_END:
            offset += self._archive().size
        check_not_negative(position=offset)
        if offset != self._position:
            self._position = min(offset, self._archive().size)
        return self._position

    def readinto(self, buffer: Buffer) -> int:
        if isinstance(self._source, _native.Decoder):
            count = self._source.readinto(buffer)
        else:
            count = self._archive().read_into(self._position, buffer)
        self._position += count
        return count

    def readall(self) -> bytes:
        whole, step = io.BytesIO(), memoryview(bytearray(_STEP_SIZE))
        while count := self.readinto(step):
            whole.write(step[:count])
        return whole.getvalue()

    def close(self) -> None:
        self._source = None
        self._owned.close()
        super().close()

    def _archive(self) -> _native.Archive:
        if not isinstance(self._source, _native.Archive):
            # Opening moves the file, so the decoder cannot go on even if that fails.
            self._source = None
            source = file_source(self._file, self._start or 0)
            self._source = _native.Archive(source, *self._limits)
        return self._source


class _Writer(io.BufferedIOBase):
    mode = "wb"

    def __init__(self, file: _File, action: str, options: Mapping[str, object]) -> None:
        self._owned, self._lock = contextlib.ExitStack(), threading.RLock()
        self._pending = bytearray()
        self._position = 0
        # None once a step has failed: an archive that lacks bytes must never be finished.
        self._encoder: _native.Encoder | None = None
        encoder = _native.Encoder(options)  # Refuses before a file is made.
        self._file = cast(Writable, _opened(file, action, self._owned))
        self.name = getattr(self._file, "name", "")
        self._encoder = encoder

    def writable(self) -> bool:
        return True

    def tell(self) -> int:
        return self._position

    def write(self, data: Buffer) -> int:
        view = memoryview(cast(bytes, data))
        _native.refuse_objects(view.format.encode())
        view = view.cast("B") if view.c_contiguous and view.nbytes else memoryview(view.tobytes())
        with self._step() as encoder:
            for start in range(0, len(view), _STEP_SIZE):
                self._pending += view[start : start + _STEP_SIZE]
                if len(self._pending) >= _STEP_SIZE:
                    self._drain(encoder)
            self._position += len(view)
        return len(view)

    def flush(self) -> None:
        # After a failure, `with` flushes on its way out, and must not hide the first exception.
        if self.closed or self._encoder is not None:
            self._end(_native.Encoder.flush)

    def close(self) -> None:
        with self._lock, self._owned:
            try:
                if self._encoder is not None:
                    self._end(_native.Encoder.finish)
            finally:
                self._encoder = None
                super().close()

    def _end(self, end: Callable[[_native.Encoder], bytes]) -> None:
        with self._step() as encoder:
            self._drain(encoder)
            self._send(end(encoder))
            getattr(self._file, "flush", lambda: None)()

    def _drain(self, encoder: _native.Encoder) -> None:
        self._send(encoder.write(self._pending))
        self._pending.clear()

    def _send(self, data: bytes) -> None:
        while data:
            count = self._file.write(data)
            if count is None and isinstance(self._file, io.RawIOBase):
                raise BlockingIOError("the file does not block, and takes no bytes now")
            # A raw file may take only some. Some other objects take all, and return nothing.
            data = data[count:] if isinstance(count, int) else b""

    @contextlib.contextmanager
    def _step(self) -> Iterator[_native.Encoder]:
        with self._lock:
            if self.closed:
                raise ValueError("I/O operation on closed file")
            encoder, self._encoder = self._encoder, None
            if encoder is None:
                raise LzkError("the archive cannot go on after an error")
            yield encoder
            self._encoder = encoder
