"""The codec `lzk` of Zarr 3."""

import asyncio
import dataclasses
from typing import Any, Self, cast

from ._errors import OptionError, needs_extra
from ._memory import decompress
from .numcodecs import Lzk

with needs_extra("zarr"):
    from zarr.abc.codec import BytesBytesCodec
    from zarr.core.array_spec import ArraySpec
    from zarr.core.buffer import Buffer
    from zarr.core.common import JSON

__all__ = ["LzkCodec"]


@dataclasses.dataclass(frozen=True)
class LzkCodec(BytesBytesCodec):
    """Stores each chunk as an archive. The arguments are those of `lzkit.numcodecs.Lzk`."""

    is_fixed_size = False

    preset: int = 7
    effort: int = 4
    filter: str = "auto"
    checksums: bool = True

    def __post_init__(self) -> None:
        self._codec()  # Refuses now what the first chunk would.

    @classmethod
    def from_dict(cls, data: dict[str, JSON]) -> Self:
        if data.get("name") != "lzk":
            raise OptionError(f"expected the codec 'lzk', not {data.get('name')!r}")
        return cls(**cast(dict[str, Any], data.get("configuration", {})))

    def to_dict(self) -> dict[str, JSON]:
        return {"name": "lzk", "configuration": dataclasses.asdict(self)}

    def compute_encoded_size(self, input_byte_length: int, chunk_spec: ArraySpec) -> int:
        raise NotImplementedError("the size of an archive depends on its content")

    def _codec(self) -> Lzk:
        return Lzk(**dataclasses.asdict(self))

    def _encode_sync(self, chunk: Buffer, spec: ArraySpec) -> Buffer:
        return spec.prototype.buffer.from_bytes(self._codec().encode(chunk.as_numpy_array()))

    def _decode_sync(self, chunk: Buffer, spec: ArraySpec) -> Buffer:
        return spec.prototype.buffer.from_bytes(decompress(chunk.as_numpy_array()))

    async def _encode_single(self, chunk_data: Buffer, chunk_spec: ArraySpec) -> Buffer:
        return await asyncio.to_thread(self._encode_sync, chunk_data, chunk_spec)

    async def _decode_single(self, chunk_data: Buffer, chunk_spec: ArraySpec) -> Buffer:
        return await asyncio.to_thread(self._decode_sync, chunk_data, chunk_spec)
