import gc
import gzip
import io
import mmap
import os
import pickle
import random
import subprocess
import sys
import tarfile
import zipfile
from concurrent.futures import ThreadPoolExecutor

import fsspec
import numpy as np
import pytest

import lzkit
from support import CountingFile, text

TEXT = text(100_000)
KINDS = {
    "blocks": {"block_size": 4096},
    "long": {"block_size": 4096, "long": True},
    "seekable": {"seekable": True, "block_size": 1024},
    "chain": {"max_chain": 4},
    "lz4": {"format": "lz4"},
    "zstd": {"format": "zstd"},
}
ARCHIVE = lzkit.compress(TEXT, block_size=4096)


@pytest.mark.parametrize("kind", KINDS)
def test_reads_and_seeks_match_gzip(kind):
    rng = random.Random(1)
    embedded = io.BytesIO(b"prefix" + lzkit.compress(TEXT, effort=2, **KINDS[kind]))
    embedded.seek(6)
    files = lzkit.open(embedded), gzip.GzipFile(fileobj=io.BytesIO(gzip.compress(TEXT)))
    steps = [("read", 40_000)]
    for _ in range(60):
        size, position = rng.randrange(9000), rng.randrange(len(TEXT) + 500)
        choices = [("read", size), ("readline",), ("seek", position), ("seek", size, os.SEEK_CUR)]
        steps.append(rng.choice([*choices, ("seek", -size, os.SEEK_END), ("tell",)]))
    for method, *args in [*steps, ("seek", 5), ("read",)]:
        ours, theirs = (getattr(file, method)(*args) for file in files)
        assert ours == theirs
    files[0].close()
    assert not embedded.closed


def test_modes(tmp_path):
    path = tmp_path / "notes.lzk"
    with lzkit.open(path, "xt", encoding="utf-16-le", preset=9) as file:
        file.write("één\n")
    with lzkit.open(os.fsencode(path), "at", encoding="utf-16-le", newline="\r\n") as file:
        print("two", file=file)
    with lzkit.open(str(path), "rt", encoding="utf-16-le") as file:
        assert list(file) == ["één\n", "two\n"]
    with pytest.raises(FileExistsError):
        lzkit.open(path, "x")
    with lzkit.open(path, "w"):
        pass
    assert lzkit.decompress(path.read_bytes()) == b""
    with pytest.raises(FileNotFoundError):
        lzkit.open(tmp_path / "missing")


@pytest.mark.parametrize(
    ("mode", "options", "cause"),
    [
        ("w+", {}, "the mode"),
        ("wb", {"encoding": "ascii"}, "text mode"),
        ("wt", {"encoding": "klingon"}, "klingon"),
        ("wb", {"preset": 0}, "no preset 0"),
        ("wb", {"max_size": 99}, "whole input"),
        ("wb", {"max_output": 99}, "limits reading"),
        ("rb", {"preset": 9}, "does not take preset"),
    ],
)
def test_a_refused_open_leaves_the_file_alone(mode, options, cause, tmp_path):
    (tmp_path / "old").write_bytes(b"old")
    with pytest.raises((lzkit.OptionError, LookupError), match=cause):
        lzkit.open(tmp_path / "old", mode, **options)
    assert (tmp_path / "old").read_bytes() == b"old"


class Trickle(io.RawIOBase):
    """A raw pipe that moves a few bytes at a time, and fails once it has taken `room`."""

    def __init__(self, data=b"", room=1 << 30):
        self.data, self.room = io.BytesIO(data), room

    def read(self, size):
        return self.data.read(min(size, 777))

    def write(self, data):
        if self.data.tell() >= self.room:
            self.room = 1 << 30
            raise OSError(28, "the disk is full")
        return self.data.write(data[:777])


def test_the_bytes_do_not_depend_on_the_writes():
    data, out = TEXT * 25, Trickle()
    with lzkit.open(out, "wb", effort=1, block_size=1 << 20) as file:
        assert file.write(np.frombuffer(data[:80], np.float64).reshape(2, 5)) == 80
        file.writelines([data[80:81], b"", data[81:]])
        assert file.tell() == len(data)
    assert out.data.getvalue() == lzkit.compress(data, effort=1, block_size=1 << 20)
    with pytest.raises(ValueError, match="closed"):
        file.write(b"more")


def test_flushed_bytes_can_be_read_from_a_pipe():
    reading, writing = os.pipe()
    with open(reading, "rb") as inlet, open(writing, "wb") as outlet:
        with lzkit.open(outlet, "wb") as writer:
            writer.write(b"first\n")
            writer.flush()
            reader = lzkit.open(inlet)
            assert not reader.seekable()
            assert reader.readline() == b"first\n"
            writer.write(b"second\n")
        outlet.close()
        assert reader.read() == b"second\n"


def test_an_archive_that_lost_bytes_is_never_finished():
    out = Trickle(room=1000)
    file = lzkit.open(out, "wb", effort=1, block_size=1 << 16)
    with pytest.raises(OSError, match="disk is full"):
        file.write(TEXT * 20)
    with pytest.raises(lzkit.LzkError, match="cannot go on"):
        file.write(b"more")
    file.close()
    with pytest.raises(lzkit.DataError, match="truncated"):
        lzkit.decompress(out.data.getvalue())
    with pytest.raises(OSError, match="disk is full"), lzkit.open(Trickle(room=0), "wb") as file:
        file.write(b"fails only on closing")


def test_a_file_that_is_never_closed_is_finished(tmp_path):
    lzkit.open(tmp_path / "dropped", "wb").write(b"kept")
    gc.collect()
    script = "import lzkit; file = lzkit.open('at-exit', 'wt'); file.write('kept')"
    subprocess.run([sys.executable, "-c", script], cwd=tmp_path, check=True)
    for name in ("dropped", "at-exit"):
        assert lzkit.decompress((tmp_path / name).read_bytes()) == b"kept"


def test_what_precedes_a_truncation_is_read():
    file = lzkit.open(Trickle(ARCHIVE[: len(ARCHIVE) // 2]))
    assert file.read(30_000) == TEXT[:30_000]
    with pytest.raises(lzkit.DataError, match="truncated"):
        file.read()


def test_limits_and_dictionaries_hold_before_and_after_a_seek():
    archive = lzkit.compress(TEXT, dictionary=TEXT[:5000])
    for position in (0, 50_000):

        def read(position=position, **options):
            with lzkit.open(io.BytesIO(archive), **options) as file:
                file.seek(position)
                return file.read()

        assert read(dictionary=TEXT[:5000], max_output=len(TEXT)) == TEXT[position:]
        with pytest.raises(lzkit.DictionaryError):
            read()
        for limit in ({"max_output": len(TEXT) - 1}, {"memory": 1000}):
            with pytest.raises(lzkit.LimitError):
                read(dictionary=TEXT[:5000], **limit)


def test_other_libraries_use_the_files(tmp_path):
    path, grid = tmp_path / "file.lzk", np.arange(5000.0)
    with lzkit.open(path, "wb") as file:
        np.save(file, grid)
        pickle.dump(grid, file, protocol=5)
    with lzkit.open(path) as file:
        assert (np.load(file) == grid).all()
        assert (pickle.load(file) == grid).all()
    with lzkit.open(path, "wb") as file, tarfile.open(fileobj=file, mode="w") as tar:
        tar.add(__file__, "test")
    with lzkit.open(path) as file, tarfile.open(fileobj=file) as tar:
        assert tar.extractfile("test").readline() == b"import gc\n"
    with lzkit.open(path, "wb") as file, zipfile.ZipFile(file, "w") as folder:
        folder.writestr("text", TEXT)
    with lzkit.open(path) as file:
        assert zipfile.ZipFile(file).read("text") == TEXT


def test_fsspec_knows_the_format():
    with fsspec.open("memory://table.lzk", "wt", compression="infer") as file:
        file.write("a,b\n")
    assert lzkit.decompress(fsspec.filesystem("memory").cat("table.lzk")) == b"a,b\n"
    with fsspec.open("memory://table.lzk", "rt", compression="lzk") as file:
        assert file.read() == "a,b\n"


@pytest.mark.parametrize("kind", KINDS)
def test_threads_read_ranges_from_any_source(kind, tmp_path):
    path, data = tmp_path / "archive", lzkit.compress(TEXT, effort=2, **KINDS[kind])
    path.write_bytes(data)
    rng = random.Random(2)
    ranges = [(rng.randrange(len(TEXT)), rng.randrange(9000)) for _ in range(30)]
    ranges += [(len(TEXT), 5), (7, 0), (len(TEXT) - 3, 1 << 70)]
    with path.open("rb") as file, fsspec.open(path) as remote, ThreadPoolExecutor(4) as pool:
        mapped = mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ)
        for source in (path, str(path), data, bytearray(data), mapped, file, remote):
            with lzkit.Archive(source) as archive:
                assert archive.size == len(archive) == len(TEXT)
                found = list(pool.map(archive.read_at, *zip(*ranges, strict=True)))
                assert found == [TEXT[offset : offset + size] for offset, size in ranges]
        mapped.close()


def test_a_range_reads_little_of_the_file():
    file, out = CountingFile(ARCHIVE), np.zeros(4, np.uint32)
    archive = lzkit.Archive(file)
    assert archive.read_into(len(TEXT) - 8, out) == 8
    assert out.tobytes() == TEXT[-8:] + bytes(8)
    assert file.bytes_read < len(ARCHIVE) / 10


def test_the_errors_of_an_archive():
    class Flaky(io.BytesIO):
        error = None

        def read(self, size):
            if self.error:
                raise self.error
            return super().read(size)

    file = Flaky(ARCHIVE)
    archive = lzkit.Archive(file)
    for file.error in (EOFError("own"), InterruptedError("own"), KeyError("own")):
        with pytest.raises(type(file.error)) as raised:
            archive.read_at(0, 1)
        assert raised.value is file.error
    file.error = None
    assert archive.read_at(0, 1) == TEXT[:1]
    for offset in (100_001, 1 << 70):
        with pytest.raises(lzkit.OptionError, match="the original has 100000 bytes"):
            archive.read_at(offset, 1)
    with pytest.raises(lzkit.OptionError, match="offset must be 0 or more"):
        archive.read_at(-1, 1)
    with pytest.raises(lzkit.LimitError):
        lzkit.Archive(ARCHIVE, max_output=99_999)
    with pytest.raises(TypeError, match="binary mode"):
        lzkit.Archive(io.StringIO())
    archive.close()
    with pytest.raises(ValueError, match="closed"):
        archive.read_at(0, 1)
