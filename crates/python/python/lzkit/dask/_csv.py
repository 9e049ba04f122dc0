"""Partitions of CSV rows.

A line break inside a quoted field ends no row, and whether one is quoted depends on all before it.
So a first pass scans each partition twice, as if it began outside quotes and as if inside. One
small task then follows the true state through the partitions, and fixes where the rows are cut.
"""

import codecs
import csv
import io
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import dask.dataframe as dd
import pandas as pd
from dask.delayed import delayed

from .. import _file, _native
from .._errors import OptionError
from .._types import AnyDictionary, Buffer, Path
from ._read import check_encoding, line_range, share
from ._source import DEFAULT_BLOCKSIZE, ArchiveSource, Source

# Column types are inferred from the rows that start within this many bytes.
_SAMPLE_SIZE = 1 << 20

_COUNTS_ROWS = "it counts rows from the start or the end of the file"
_MOVES_ROWS = "it changes where rows end"
_REFUSED = {
    **dict.fromkeys(["nrows", "skiprows", "skipfooter", "chunksize", "iterator"], _COUNTS_ROWS),
    **dict.fromkeys(["comment", "dialect", "escapechar", "lineterminator"], _MOVES_ROWS),
    "skipinitialspace": _MOVES_ROWS,
    "index_col": "use set_index on the result",
    "compression": "the file is an archive",
}

# Whether some lines end inside quotes, and the offset in them at which their first row ends.
_Scan = tuple[bool, int | None]


def read_csv(
    path: Path,
    blocksize: int | str | None = DEFAULT_BLOCKSIZE,
    *,
    dictionary: "AnyDictionary | None" = None,
    max_output: int | None = None,
    storage_options: Mapping[str, Any] | None = None,
    **pandas_options: Any,
) -> dd.DataFrame:
    """A data frame of the rows, partitioned as by `read_bytes`. Quoted fields may hold line breaks.

    Other arguments go to `pandas.read_csv`, but for those that cannot apply to a part of a file.
    Column types are inferred from the first MiB, so give `dtype` if later rows differ.
    """
    dialect = _Dialect.of(pandas_options)
    source = ArchiveSource(Source.find(path, storage_options), dictionary, max_output)
    shared, parts = share(source), source.partitions(blocksize)
    sample = _sample(source, dialect)
    header = _header(sample, dialect, pandas_options)
    first_rows = pd.read_csv(io.BytesIO(sample), **pandas_options)
    options = {**pandas_options, "dtype": _fixed_types(first_rows, pandas_options)}
    empty = first_rows.iloc[:0]

    scans = [delayed(_scan, pure=True)(shared, part, dialect, len(header)) for part in parts]
    cuts = delayed(_cut, pure=True)(scans, parts[-1].stop)
    read = delayed(_read_rows, pure=True)
    arguments = delayed((header, options, empty), pure=True, traverse=False)
    frames = [read(shared, cuts, index, arguments) for index in range(len(parts))]
    frame: dd.DataFrame = dd.from_delayed(frames, meta=empty)
    return frame


@dataclass(frozen=True)
class _Dialect:
    separator: int
    # A line break stands for no quote: it is never taken for one.
    quote: int

    @staticmethod
    def of(options: Mapping[str, Any]) -> "_Dialect":
        for name, reason in _REFUSED.items():
            value = options.get(name)
            if not (value is None or value is False):
                raise OptionError(f"{name} cannot be used on partitions: {reason}")
        check_encoding(options.get("encoding") or "utf-8")
        separator = options.get("delimiter") or options.get("sep", ",")
        quote = "\n" if options.get("quoting") == csv.QUOTE_NONE else options.get("quotechar", '"')
        for name, value in (("sep", separator), ("quotechar", quote)):
            if not (isinstance(value, str) and len(value) == 1 and value.isascii()):
                raise OptionError(f"{name} must be one ASCII character, not {value!r}")
        if not options.get("doublequote", True):
            raise OptionError(f"doublequote=False cannot be used on partitions: {_MOVES_ROWS}")
        return _Dialect(ord(separator), ord(quote))

    def scan(self, lines: Buffer, is_quoted: bool) -> _Scan:
        return _native.scan_csv(lines, is_quoted, self.separator, self.quote)


def _sample(source: ArchiveSource, dialect: _Dialect) -> bytes:
    """The first rows, whole."""
    sample, is_quoted = bytearray(), False
    with source.source.open() as file, _file.open(file, dictionary=source.dictionary) as lines:
        for line in lines:
            text = line if sample else line.removeprefix(codecs.BOM_UTF8)
            is_quoted, _ = dialect.scan(text, is_quoted)
            sample += line
            if len(sample) >= _SAMPLE_SIZE and not is_quoted:
                break
    return bytes(sample)


def _header(sample: bytes, dialect: _Dialect, options: Mapping[str, Any]) -> bytes:
    """What every partition is parsed after: any BOM, and the header if there is one."""
    row = options.get("header", "infer")
    if row not in ("infer", 0, None):
        raise OptionError(f"header must be 0 or None, not {row!r}")
    end = len(codecs.BOM_UTF8) if sample.startswith(codecs.BOM_UTF8) else 0
    is_due = row == 0 or (row == "infer" and options.get("names") is None)
    while is_due and end < len(sample):
        rest = memoryview(sample)[end:]
        line = bytes(rest[: dialect.scan(rest, False)[1]])
        end += len(line)
        is_blank = line.isspace() and dialect.separator not in line
        is_due = is_blank and options.get("skip_blank_lines", True)
    return sample[:end]


def _fixed_types(sample: pd.DataFrame, options: Mapping[str, Any]) -> object:
    """The sample's types, so that a partition of digits in a column of text stays text."""
    given = options.get("dtype")
    if given is not None and not isinstance(given, Mapping):
        return given
    converted = options.get("converters") or {}
    inferred = {
        name: column.dtype
        for name, column in sample.items()
        if name not in converted
        and (column.dtype.kind in "biuf" or pd.api.types.infer_dtype(column) == "string")
    }
    return {**inferred, **(given or {})}


def _scan(
    source: ArchiveSource, part: range, dialect: _Dialect, first_row: int
) -> tuple[int, _Scan, _Scan]:
    """Where the part's lines start, and their scans from outside quotes and from inside."""
    with source.open() as archive:
        lines = line_range(archive, part)
        start = max(lines.start, first_row)
        data = archive.read_at(start, max(lines.stop - start, 0))
    outside, inside = dialect.scan(data, False), dialect.scan(data, True)
    # From outside quotes, a row starts at once.
    return start, (outside[0], 0 if data else None), inside


def _cut(scans: list[tuple[int, _Scan, _Scan]], size: int) -> list[int]:
    """Where each partition's rows start, and then the end."""
    starts: list[int | None] = []
    is_quoted = False
    for start, outside, inside in scans:
        is_quoted, offset = inside if is_quoted else outside
        starts.append(None if offset is None else start + offset)
    cuts = [size]
    for found in reversed(starts):
        cuts.append(cuts[-1] if found is None else found)
    return cuts[::-1]


def _read_rows(
    source: ArchiveSource,
    cuts: list[int],
    index: int,
    arguments: tuple[bytes, dict[str, Any], pd.DataFrame],
) -> pd.DataFrame:
    header, options, empty = arguments
    table = io.BytesIO(bytes(len(header) + cuts[index + 1] - cuts[index]))
    with source.open() as archive, table.getbuffer() as view:
        view[: len(header)] = header
        archive.read_into(cuts[index], view[len(header) :])
    try:
        frame: pd.DataFrame = pd.read_csv(table, **options)
    except pd.errors.EmptyDataError:
        return empty
    except ValueError as error:
        error.add_note(
            f"This is in the rows from byte {cuts[index]} of {source.source.path}. Column types "
            "come from the first MiB: give dtype for a column whose later rows differ."
        )
        raise
    return frame if len(frame) else empty
