"""The codec `lzk` of numcodecs, which also serves arrays in Zarr's format 2."""

from . import _native
from ._errors import DataError, needs_extra
from ._memory import compress, decompress, decompress_into
from ._types import Buffer, Options

with needs_extra("zarr"):
    from numcodecs.abc import Codec
    from numcodecs.compat import ensure_contiguous_ndarray

__all__ = ["Lzk"]


class Lzk(Codec):  # type: ignore[misc]  # numcodecs has no types.
    """Stores each chunk as an archive. The arguments are those of `lzkit.compress`.

    The default preset is higher than elsewhere, since it is the lowest that is smaller than zstd's
    default on arrays of measurements.
    """

    codec_id = "lzk"

    def __init__(
        self, preset: int = 7, effort: int = 4, filter: str = "auto", checksums: bool = True
    ) -> None:
        self.preset, self.effort, self.filter, self.checksums = preset, effort, filter, checksums
        _native.Compressor(self._options())  # Refuses now what the first chunk would.

    def encode(self, buf: Buffer) -> bytes:
        return compress(ensure_contiguous_ndarray(buf), **self._options())

    def decode(self, buf: Buffer, out: "Buffer | None" = None) -> Buffer:
        if out is None:
            return decompress(buf)
        target = ensure_contiguous_ndarray(out)
        if (size := decompress_into(buf, target)) < target.nbytes:
            raise DataError(f"the chunk has {size} bytes, and the buffer {target.nbytes}")
        return out

    def _options(self) -> Options:
        # Zarr and Dask already give each chunk a thread.
        return Options(
            preset=self.preset,
            effort=self.effort,
            filter=self.filter,
            checksums=self.checksums,
            threads=1,
        )
