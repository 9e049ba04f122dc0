"""Compression as optimisation: small archives that decode fast.

>>> import lzkit
>>> lzkit.decompress(lzkit.compress(b"to be or not to be", preset=9))
b'to be or not to be'

The modules `research`, `zarr`, `numcodecs` and `dask` are imported on first use.
"""

import importlib
import importlib.util
from types import ModuleType
from typing import TYPE_CHECKING

from . import _native
from ._archive import Archive
from ._errors import BudgetError, DataError, DictionaryError, LimitError, LzkError, OptionError
from ._file import open
from ._memory import Compressor, Dictionary, compress, decompress, decompress_into
from ._types import Options

__all__ = [
    "Archive",
    "BudgetError",
    "Compressor",
    "DataError",
    "Dictionary",
    "DictionaryError",
    "LimitError",
    "LzkError",
    "OptionError",
    "Options",
    "compress",
    "decompress",
    "decompress_into",
    "open",
]
__version__ = _native.VERSION

if TYPE_CHECKING:
    from . import dask as dask
    from . import numcodecs as numcodecs
    from . import research as research
    from . import zarr as zarr
else:

    def __getattr__(name: str) -> ModuleType:
        if name in ("dask", "numcodecs", "research", "zarr"):
            return importlib.import_module(f".{name}", __name__)
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


# fsspec has entry points for file systems, but none for compression.
if importlib.util.find_spec("fsspec"):
    importlib.import_module("fsspec.compression").register_compression(
        "lzk", open, "lzk", force=True
    )
