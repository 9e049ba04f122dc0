"""One large file on many machines: reading an archive as partitions, and compressing into one.

Paths are fsspec's, and every worker must see the same file at its path. `blocksize` is Dask's word
for the size of a partition, and here counts the bytes of the original.
"""

from .._errors import needs_extra

with needs_extra("dask"):
    from ._compress import compress
    from ._csv import read_csv
    from ._read import read_bytes, read_text

__all__ = ["compress", "read_bytes", "read_csv", "read_text"]
