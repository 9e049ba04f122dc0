"""Compressing one file across workers.

Workers only read and compress, and the caller alone writes. So a task can run twice or die midway
and leave nothing behind, and the workers need no access to the output.
"""

import collections
import contextlib
import os
import pathlib
import uuid
from collections.abc import Generator, Iterator, Mapping
from concurrent.futures import ThreadPoolExecutor
from typing import IO, Any, Unpack

import distributed
import fsspec
from fsspec.implementations.local import LocalFileSystem

from .. import _memory, _native
from .._errors import DataError, OptionError
from .._types import Options, Path
from ._source import DEFAULT_BLOCKSIZE, Source, partition_size

# With this many parts under way for each thread, none waits while the oldest part is slow.
_PARTS_PER_THREAD = 2


def compress(
    source: Path,
    target: Path,
    blocksize: int | str = DEFAULT_BLOCKSIZE,
    *,
    overwrite: bool = False,
    storage_options: Mapping[str, Any] | None = None,
    target_options: Mapping[str, Any] | None = None,
    **options: Unpack[Options],
) -> None:
    """Compresses `source` into the archive `target`, which appears whole or not at all.

    Each task takes `blocksize` bytes, on the workers of the current `distributed.Client`, or
    without one on local threads. The bytes do not depend on the workers. `options` are those of
    `lzkit.compress`; a level, a speed and `long` apply within each part. `storage_options` are
    fsspec's for the source, and `target_options` for the target.
    """
    for total in ("max_size", "max_decode_time"):
        if options.get(total) is not None:
            raise OptionError(f"{total} covers the whole input, and each worker has only a part")
    options.setdefault("threads", 1)
    if isinstance(profile := options.get("profile"), str | os.PathLike):
        options["profile"] = pathlib.Path(profile).read_bytes()
    _native.Compressor(options)  # Refuses now what every task would.
    file, step = Source.find(source, storage_options), partition_size(blocksize)
    parts = [range(at, min(at + step, file.size)) for at in range(0, file.size or 1, step)]
    joiner = _native.Joiner()
    with (
        _create(target, target_options, file, overwrite) as out,
        contextlib.closing(_compress_in_order(file, parts, options)) as archives,
    ):
        for archive in archives:
            out.write(joiner.add(archive))
        out.write(joiner.finish())
        if Source.at(file.filesystem, file.path) != file:
            raise DataError(f"{file.path} changed while it was compressed")


def _compress_part(source: Source, part: range, options: Options) -> bytes:
    with source.open() as file:
        file.seek(part.start)
        data = file.read(len(part))
    if len(data) != len(part):
        raise DataError(f"{source.path} ends at byte {part.start + len(data)}, before its size")
    return _memory.compress(data, **options)


def _compress_in_order(
    source: Source, parts: list[range], options: Options
) -> Generator[bytes, None, None]:
    """Yields each part's archive. Few are under way at once, which bounds the memory."""
    try:
        client = distributed.get_client()
    except ValueError:
        client = None
    cores = os.cpu_count() or 1
    pending: collections.deque[Any] = collections.deque()
    with ThreadPoolExecutor(cores) as local:
        try:
            for part in parts:
                if client is None:
                    pending.append(local.submit(_compress_part, source, part, options))
                else:
                    pending.append(client.submit(_compress_part, source, part, options, pure=False))
                # Workers come and go.
                threads = cores if client is None else sum(client.nthreads().values())
                while len(pending) > _PARTS_PER_THREAD * max(threads, 1):
                    yield pending.popleft().result()
            while pending:
                yield pending.popleft().result()
        finally:
            for future in pending:
                future.cancel()


@contextlib.contextmanager
def _create(
    url: Path, storage_options: Mapping[str, Any] | None, source: Source, overwrite: bool
) -> Iterator[IO[bytes]]:
    """A file that takes the name `url` only if the block within ends well."""
    filesystem, path = fsspec.url_to_fs(os.fspath(url), **(storage_options or {}))
    is_local = isinstance(filesystem, LocalFileSystem)
    both_are_local = is_local and isinstance(source.filesystem, LocalFileSystem)

    def check_name() -> None:
        filesystem.invalidate_cache(path)
        if not filesystem.exists(path):
            return
        if filesystem.isdir(path):
            raise IsADirectoryError(f"{path} is a directory")
        is_source = (filesystem, path) == (source.filesystem, source.path)
        if is_source or (both_are_local and os.path.samefile(path, source.path)):
            raise OptionError(f"the target {path} is the source")
        if not overwrite:
            raise FileExistsError(f"{path} exists; give overwrite=True to replace it")

    check_name()
    temporary = f"{path}.{uuid.uuid4().hex[:8]}.partial"
    try:
        with filesystem.open(temporary, "wb") as out:
            if both_are_local:
                os.chmod(temporary, os.stat(source.path).st_mode & 0o777)
            yield out
            if is_local:
                out.flush()
                os.fsync(out.fileno())
        check_name()
        (os.replace if is_local else filesystem.mv)(temporary, path)
    except BaseException:
        with contextlib.suppress(OSError):
            filesystem.rm_file(temporary)
        raise
