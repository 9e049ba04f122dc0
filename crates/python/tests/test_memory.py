import array
import ctypes
import io
import mmap
import multiprocessing
import pickle
import tracemalloc
from concurrent.futures import ThreadPoolExecutor
from datetime import timedelta

import numpy as np
import pytest

import lzkit
from support import FIXTURES, records, run, text

TEXT = text(60_000)
ARCHIVE = lzkit.compress(TEXT, block_size=16 << 10)


@pytest.mark.parametrize(
    ("options", "flags"),
    [
        ({}, ""),
        ({"preset": 9, "effort": 2}, "-9 -e2"),
        ({"level": 0.5}, "--level 0.5"),
        ({"max_decode_time": 25e-6}, "--max-decode-time 25us"),
        ({"max_decode_time": timedelta(microseconds=25)}, "--max-decode-time 25us"),
        ({"min_decode_speed": 3e9}, "--min-decode-speed 3GB/s"),
        ({"max_size": 25_000}, "--max-size 25000"),
        ({"read_speed": 50e6}, "--read-speed 50MB/s"),
        ({"max_chain": 4}, "--max-chain 4"),
        ({"format": "zstd"}, "--format zstd"),
        ({"format": "lz4"}, "--format lz4"),
        ({"format_version": 1, "preset": 9}, "--format-version 1 -9"),
        ({"filter": "delta:2"}, "--filter delta:2"),
        ({"long": True, "block_size": 4096}, "--long -B 4K"),
        ({"seekable": True}, "--seekable"),
        ({"checksums": False, "threads": 1, "memory": 32 << 20}, "--no-check -T1 -M 32M"),
    ],
)
def test_each_option_gives_the_bytes_of_lzk(options, flags, tmp_path):
    (tmp_path / "in").write_bytes(TEXT)
    archive = lzkit.compress(TEXT, **options)
    assert archive == run("lzk", "-qc", *flags.split(), tmp_path / "in")
    assert lzkit.decompress(archive) == TEXT


def test_a_profile_is_a_path_or_its_content():
    path = next(FIXTURES.glob("0.1.0/*.profile"))
    archive = lzkit.compress(TEXT, profile=path)
    assert archive == lzkit.compress(TEXT, profile=path.read_bytes()) != lzkit.compress(TEXT)
    with pytest.raises(FileNotFoundError, match="the profile nowhere"):
        lzkit.compress(TEXT, profile="nowhere")


@pytest.mark.parametrize(
    "data", [b"", b"\0", bytes(range(256)), bytes(1 << 20), TEXT * 20], ids=len
)
def test_round_trips(data):
    archive = lzkit.compress(data, 3, 1, block_size=300_000)
    assert lzkit.decompress(archive) == lzkit.decompress(archive, threads=0) == data
    out = bytearray(b"\xee" * (len(data) + 2))
    assert lzkit.decompress_into(archive, out) == len(data)
    assert out == data + b"\xee\xee"


def test_the_released_archives_decode():
    archives = [path for kind in ("lzk", "lz4", "zst") for path in FIXTURES.glob(f"*/*.{kind}")]
    assert len(archives) > 10
    for path in archives:
        assert lzkit.decompress(path.read_bytes()) == path.with_name("original").read_bytes()


def test_any_buffer_is_read_as_its_bytes():
    grid = np.arange(600, dtype=">f4").reshape(20, 30)
    mapped = mmap.mmap(-1, 5)
    mapped.write(b"hello")
    buffers = [
        bytearray(b"abc"),
        memoryview(TEXT)[5:99:3],
        array.array("i", range(50)),
        mapped,
        (ctypes.c_int * 3)(1, 2, 3),
        grid,
        grid.T,
        grid[::2, 1::3],
        np.float64(1.5),
        np.empty((0, 3)),
        np.arange(5).astype("datetime64[s]"),
    ]
    for buffer in buffers:
        expected = buffer.tobytes() if hasattr(buffer, "tobytes") else bytes(buffer)
        assert lzkit.compress(buffer) == lzkit.compress(expected)
    strided = np.repeat(np.frombuffer(ARCHIVE, np.uint8), 2)[::2]
    assert lzkit.decompress(strided) == TEXT
    with pytest.raises(TypeError, match="bytes-like"):
        lzkit.compress("text")


def test_arrays_of_objects_are_refused():
    for objects in [np.empty(99, object), np.empty(99, object)[::2], np.empty(9, "i4,O")]:
        with pytest.raises(TypeError, match="Python objects"):
            lzkit.compress(objects)
        with pytest.raises(TypeError, match="Python objects"):
            lzkit.open(io.BytesIO(), "wb").write(objects)
    with pytest.raises(TypeError, match="Python objects"):
        lzkit.decompress_into(ARCHIVE, np.empty(len(TEXT), object))
    assert lzkit.compress(np.zeros(2, [("Order", "i4")])) == lzkit.compress(bytes(8))


def test_no_buffer_is_copied_or_kept():
    original = np.zeros(1 << 20, np.float32)
    out, archive = np.ones_like(original), bytearray(lzkit.compress(original, effort=1))
    tracemalloc.start()
    lzkit.compress(original, effort=1)
    lzkit.decompress_into(archive, out)
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    assert peak < 100_000
    assert not out.any()
    archive.clear()  # A buffer that is still exported cannot be resized.


def test_unfit_outputs_are_refused():
    with pytest.raises(lzkit.LimitError, match="has 100 bytes"):
        lzkit.decompress_into(ARCHIVE, bytearray(100))
    with pytest.raises(BufferError, match="not writable"):
        lzkit.decompress_into(ARCHIVE, bytes(len(TEXT)))
    with pytest.raises(ValueError, match="contiguous"):
        lzkit.decompress_into(ARCHIVE, np.zeros(2 * len(TEXT), np.uint8)[::2])
    both = memoryview(bytearray(ARCHIVE + bytes(len(TEXT))))
    with pytest.raises(ValueError, match="overlaps"):
        lzkit.decompress_into(both[: len(ARCHIVE)], both[len(ARCHIVE) - 1 :])
    assert lzkit.decompress_into(both[: len(ARCHIVE)], both[len(ARCHIVE) :]) == len(TEXT)


@pytest.mark.parametrize("format", ["lzk", "lz4", "zstd"])
def test_the_output_can_be_limited(format):
    archive = lzkit.compress(TEXT, format=format) * 2
    assert lzkit.decompress(archive, max_output=2 * len(TEXT)) == TEXT * 2
    with pytest.raises(lzkit.LimitError, match="limit of 119999 bytes"):
        lzkit.decompress(archive, max_output=2 * len(TEXT) - 1)


def test_any_damage_is_a_data_error():
    archive = lzkit.compress(TEXT[:600], block_size=256)
    for at in range(len(archive)):
        flipped = bytearray(archive)
        flipped[at] ^= 1 << at % 8
        for damaged in (archive[:at], flipped):
            with pytest.raises(lzkit.DataError):
                lzkit.decompress(damaged)


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (b"", "empty"),
        (b"\x1f\x8b\x08\0", "gzip"),
        (ARCHIVE[:-9], "trunc"),
        (ARCHIVE + b"?", "junk"),
    ],
    ids=["empty", "gzip", "truncated", "junk"],
)
def test_errors_name_the_cause(data, cause):
    with pytest.raises(lzkit.DataError, match=cause):
        lzkit.decompress(data)


@pytest.mark.parametrize(
    ("options", "error", "cause"),
    [
        ({"preset": 10}, lzkit.OptionError, "no preset 10"),
        ({"preset": -1}, lzkit.OptionError, "preset is out of range: -1"),
        ({"preset": 5, "level": 0.5}, lzkit.OptionError, "one goal, not preset and level"),
        ({"level": 9}, lzkit.OptionError, "from 0 to 1"),
        ({"read_speed": float("nan")}, lzkit.OptionError, "read_speed must be 0 or more"),
        ({"format": "gzip"}, lzkit.OptionError, "not 'gzip'"),
        ({"seekable": True, "long": True}, lzkit.OptionError, "does not combine"),
        ({"memory": 1}, lzkit.LimitError, "the cap is 1"),
        ({"min_decode_speed": "4GB/s"}, TypeError, "min_decode_speed must be a number of bytes"),
        ({"levle": 1}, TypeError, "no option 'levle'"),
    ],
)
def test_bad_options_are_named(options, error, cause):
    with pytest.raises(error, match=cause):
        lzkit.compress(TEXT, **options)


@pytest.mark.parametrize(
    ("goal", "budget"), [("max_size", 10), ("max_decode_time", 1e-9), ("min_decode_speed", 1e15)]
)
def test_a_refused_budget_gives_one_that_works(goal, budget):
    with pytest.raises(lzkit.BudgetError, match=r"^the \w+ budget cannot be met") as refusal:
        lzkit.compress(TEXT, effort=2, **{goal: budget})
    best = pickle.loads(pickle.dumps(refusal.value)).best
    assert lzkit.decompress(lzkit.compress(TEXT, effort=2, **{goal: best})) == TEXT


def test_dictionaries():
    dictionary = lzkit.Dictionary.train(iter(records(300)), max_size=4096)
    record = records(400)[-1] * 2
    archive = lzkit.Compressor(dictionary=dictionary).compress(record)
    assert len(archive) < len(lzkit.compress(record))
    for same in (dictionary, bytes(dictionary), pickle.loads(pickle.dumps(dictionary))):
        assert lzkit.decompress(archive, dictionary=same) == record
    with pytest.raises(lzkit.DictionaryError, match=f"needs the dictionary {dictionary.id}"):
        lzkit.decompress(archive)
    with pytest.raises(lzkit.DictionaryError, match="wrong dictionary"):
        lzkit.decompress(archive, dictionary=b"another")
    with pytest.raises(lzkit.DictionaryError, match="too few samples"):
        lzkit.Dictionary.train([record])


def test_threads_share_a_compressor():
    compressor, inputs = lzkit.Compressor(effort=2), [text(9000 * n, n) for n in range(12)]
    with ThreadPoolExecutor(4) as pool:
        archives = list(pool.map(compressor.compress, inputs))
    assert archives == [lzkit.compress(data, effort=2) for data in inputs]


def use_threads():
    archive = lzkit.compress(TEXT * 20, effort=1, long=True, block_size=300_000)
    assert lzkit.decompress(archive, threads=2) == TEXT * 20
    assert lzkit.research.approx(TEXT[:5000], shrink=2).replay() == TEXT[:5000]


@pytest.mark.filterwarnings("ignore:.*fork")
def test_a_forked_process_gets_threads_of_its_own():
    use_threads()
    child = multiprocessing.get_context("fork").Process(target=use_threads, daemon=True)
    child.start()
    child.join(120)
    assert child.exitcode == 0
