"""The papers' parsers, partitions and measures, as NumPy arrays.

A text is any buffer. Each function gives what the `lzkit` command of its name gives.

>>> from lzkit import research
>>> parse = research.batlz(b"alabaralalabarda$", max_chain=1, parser="greedier")
>>> len(parse), int(parse.chain_lengths().max())
(9, 1)
"""

import math
import pathlib
from dataclasses import dataclass
from typing import Literal, Self, cast

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _native
from ._errors import DataError, OptionError, check_not_negative
from ._types import Buffer, Path

__all__ = [
    "Grammar",
    "Measures",
    "Parse",
    "Partition",
    "Solution",
    "approx",
    "batlz",
    "bicriteria",
    "lcp_array",
    "lz77",
    "measures",
    "partition",
    "repair",
    "suffix_array",
]


class Parse:
    """Phrases that spell a text. Each copies `length` bytes from `source`, and then adds `byte`.

    Each is a read-only array with an item for each phrase. `byte` is -1 where there is none.
    The constructor checks a parse of your own.
    """

    source: NDArray[np.int64]
    length: NDArray[np.int64]
    byte: NDArray[np.int64]

    def __init__(self, source: ArrayLike, length: ArrayLike, byte: ArrayLike) -> None:
        columns = [np.asarray(column) for column in (source, length, byte)]
        if any(it.shape != (columns[0].size,) or not _is_whole(it) for it in columns):
            raise DataError("source, length and byte must be lists of integers, equally long")
        source, length, byte = (np.ascontiguousarray(it, np.int64) for it in columns)
        if ((source < 0) | (length < 0) | (byte < -1) | (byte > 255)).any():
            raise DataError("a source or length is negative, or a byte is not from -1 to 255")
        self._adopt(_native.Parse(source, length, byte))

    @classmethod
    def load(cls, path: Path) -> Self:
        """Reads a saved parse or a phrase list, as `lzkit` writes them."""
        return cls._of(_native.Parse.load(pathlib.Path(path).read_bytes()))

    def save(self, path: Path) -> None:
        """Writes a phrase list if the name ends in `.tsv`, and otherwise a saved parse."""
        path = pathlib.Path(path)
        path.write_bytes(self._parse.dump(as_list=path.suffix == ".tsv"))

    @property
    def start(self) -> NDArray[np.int64]:
        """The position at which each phrase starts."""
        spans = self.length + (self.byte >= 0)
        return np.cumsum(spans, dtype=np.int64) - spans

    @property
    def text_size(self) -> int:
        """The length of the text. Check it before replaying a parse that you do not trust."""
        return self._parse.text_size

    def replay(self) -> bytes:
        """The text."""
        return self._parse.replay()

    def chain_lengths(self) -> NDArray[np.uint32]:
        """For each byte of the text, the copies between it and an explicit byte."""
        return np.frombuffer(self._parse.chain_lengths(), np.uint32)

    def __len__(self) -> int:
        return len(self.source)

    def __reduce__(self) -> tuple[type[Self], tuple[NDArray[np.int64], ...]]:
        return type(self), (self.source, self.length, self.byte)

    def __repr__(self) -> str:
        return f"<Parse of {self.text_size} bytes in {len(self)} phrases>"

    @classmethod
    def _of(cls, native: _native.Parse) -> Self:
        parse = cls.__new__(cls)
        parse._adopt(native)
        return parse

    def _adopt(self, native: _native.Parse) -> None:
        self._parse = native
        columns = (np.frombuffer(column, np.int64) for column in native.columns())
        self.source, self.length, self.byte = columns


def lz77(text: Buffer, *, form: Literal["triples", "pairs"] = "triples") -> Parse:
    """The exact LZ77 parse. A triple is a copy and a byte; a pair is a copy or a byte."""
    return Parse._of(_native.lz77(text, form))


def batlz(
    text: Buffer,
    max_chain: int | None = None,
    *,
    mean_chain: float | None = None,
    parser: Literal[
        "headroom", "greedier", "greedy", "minmax", "baseline1", "baseline2"
    ] = "headroom",
) -> Parse:
    """A parse with a bound on its longest chain, its mean chain, or both (BAT-LZ)."""
    check_not_negative(max_chain=max_chain, mean_chain=mean_chain)
    if mean_chain is not None:
        if parser != "headroom":
            raise OptionError("mean_chain has its own parser: leave out parser")
        return Parse._of(_native.batlz(text, (mean_chain, max_chain), parser))
    if max_chain is None:
        raise OptionError("give max_chain, mean_chain or both")
    return Parse._of(_native.batlz(text, max_chain, parser))


def approx(
    text: Buffer, *, epsilon: float | None = None, shrink: float | None = None, merge: bool = False
) -> Parse:
    """Gagie's small-space parse. Give the paper's `epsilon`, or `shrink`, which is n**epsilon.

    `merge` joins neighbours until no two can be joined, which leaves at most twice LZ77's phrases.
    """
    trade = _only_one(epsilon=epsilon, shrink=shrink)
    return Parse._of(_native.approx(text, trade, epsilon is not None, merge))


@dataclass(frozen=True, eq=False, kw_only=True)
class Solution:
    """A bicriteria parse. No parse within the budget does better than `lower_bound`.

    That is in bits for a time budget or a level, and is a time for a size budget.
    """

    parse: Parse
    bits: int
    time: int
    lower_bound: int


def bicriteria(
    text: Buffer,
    *,
    level: float | None = None,
    max_time: int | None = None,
    max_bits: int | None = None,
    encoder: Literal["gamma", "delta", "bytes"] = "gamma",
    profile: Path | bytes | None = None,
    epsilon: float | None = None,
    strict: bool = False,
) -> Solution:
    """The smallest parse within `max_time` or at a `level`, or the fastest within `max_bits`.

    Time is in the steps of the paper's log model, or with a `profile` in picoseconds. The budget
    may be passed by two phrases' cost, unless `strict`. `epsilon` runs the FPTAS.
    """
    _only_one(level=level, max_time=max_time, max_bits=max_bits)
    if strict and epsilon is not None:
        raise OptionError("strict does not combine with epsilon, which may pass the budget")
    goal = (level, max_time, max_bits)
    parse, bits, time, bound = _native.bicriteria(text, goal, encoder, profile, epsilon, strict)
    return Solution(parse=Parse._of(parse), bits=bits, time=time, lower_bound=bound)


@dataclass(frozen=True, eq=False, kw_only=True)
class Partition:
    """The offset at which each piece ends, and the sum of the pieces' costs."""

    ends: NDArray[np.int64]
    bits: float


def partition(
    symbols: Buffer,
    *,
    order: int = 0,
    adaptive: bool = False,
    piece_bits: float | None = None,
    epsilon: float = 0.1,
    step: int = 1,
    max_piece: int | None = None,
) -> Partition:
    """Cuts whose pieces' entropies of that `order` sum to within 1 + `epsilon` of the least.

    `symbols` is bytes, or an array of integers of any width. An `epsilon` of 0 finds the best cuts,
    in quadratic time. Cuts fall at multiples of `step`. Each piece is charged `piece_bits`: by
    default σ log σ for bytes at order 0, and otherwise log σ for each of its distinct strings.
    """
    check_not_negative(order=order, piece_bits=piece_bits, step=step, max_piece=max_piece)
    array = np.asarray(memoryview(cast(bytes, symbols)))
    if array.ndim != 1 or not _is_whole(array):
        raise OptionError("the symbols must be bytes, or one row of integers")
    if is_wide := array.itemsize > 1:
        distinct, ranks = np.unique(array, return_inverse=True)
        array, alphabet = ranks.astype(np.uint32), len(distinct)
    else:
        is_present = np.zeros(256, bool)
        is_present[array.view(np.uint8)] = True
        alphabet = int(is_present.sum())
        if piece_bits is None and order == 0:
            piece_bits = max(1, alphabet * math.log2(alphabet or 1))
    cutting = {
        "is_wide": is_wide,
        "alphabet": alphabet,
        "order": order,
        "adaptive": adaptive,
        "piece_bits": piece_bits,
        "epsilon": epsilon,
        "step": step,
        "max_piece": max_piece,
    }
    ends, bits = _native.partition(array if is_wide else symbols, cutting)
    return Partition(ends=np.frombuffer(ends, np.int64), bits=bits)


@dataclass(frozen=True, eq=False, kw_only=True)
class Measures:
    """How repetitive a text is.

    `entropies` has the bits per byte of each order from 0. `phrases` and the chains are those of
    LZ77's triples. `bwt_runs` counts one terminator. `delta` is the largest, over k, of the
    distinct substrings of length k divided by k.
    """

    sigma: int
    entropies: NDArray[np.float64]
    phrases: int
    max_chain: int
    mean_chain: float
    bwt_runs: int
    delta: float


def measures(text: Buffer, *, order: int = 2) -> Measures:
    """The measures of a text, with its entropies up to that `order`."""
    check_not_negative(order=order)
    found = _native.measures(text, order)
    return Measures(entropies=np.array(found.pop("entropies")), **found)


@dataclass(frozen=True, eq=False, kw_only=True)
class Grammar:
    """Rule r is `symbols[starts[r]:starts[r + 1]]`, and the last rule derives the text.

    A symbol below 256 is a byte, and 256 + r is rule r.
    """

    symbols: NDArray[np.uint32]
    starts: NDArray[np.int64]
    height: int


def repair(text: Buffer) -> Grammar:
    """The balanced RePair grammar."""
    symbols, lengths, height = _native.repair(text)
    starts = np.cumsum(np.append(0, np.frombuffer(lengths, np.int64)), dtype=np.int64)
    return Grammar(symbols=np.frombuffer(symbols, np.uint32), starts=starts, height=height)


def suffix_array(text: Buffer) -> NDArray[np.uint32]:
    """Where each suffix starts, in sorted order."""
    return np.frombuffer(_native.suffix_array(text), np.uint32)


def lcp_array(text: Buffer) -> NDArray[np.uint32]:
    """For each suffix in sorted order, the length of its common prefix with the one before."""
    return np.frombuffer(_native.lcp_array(text), np.uint32)


def _is_whole(array: NDArray[np.generic]) -> bool:
    return array.dtype.kind in "iu" or array.size == 0


def _only_one(**arguments: float | None) -> float:
    check_not_negative(**arguments)
    given = [value for value in arguments.values() if value is not None]
    if len(given) != 1:
        raise OptionError(f"give exactly one of {', '.join(arguments)}")
    return given[0]
