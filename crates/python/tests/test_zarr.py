import json
import subprocess
import sys

import numcodecs
import numpy as np
import pytest
import zarr

import lzkit

GRID = np.sin(np.arange(12_000, dtype="f4") / 50).reshape(100, 120)


@pytest.mark.parametrize(
    "layout",
    [
        {"compressors": lzkit.zarr.LzkCodec()},
        {"compressors": lzkit.zarr.LzkCodec(9, 2, "transpose:4", False), "shards": (64, 120)},
        {"compressors": lzkit.numcodecs.Lzk(), "zarr_format": 2, "order": "F"},
    ],
    ids=["chunks", "shards", "format 2"],
)
def test_a_program_that_never_imports_lzkit_reads_the_array(layout, tmp_path):
    zarr.create_array(tmp_path, shape=GRID.shape, dtype="f4", chunks=(32, 60), **layout)[:] = GRID
    script = "import sys, zarr; sys.stdout.buffer.write(zarr.open(sys.argv[1])[5:70].tobytes())"
    assert subprocess.check_output([sys.executable, "-c", script, tmp_path]) == GRID[5:70].tobytes()


def test_what_is_stored(tmp_path):
    """Stored arrays name the codec in these words, so they must never change."""
    settings = {"preset": 3, "effort": 4, "filter": "auto", "checksums": True}
    array = zarr.create_array(
        tmp_path, data=GRID, chunks=GRID.shape, compressors=lzkit.zarr.LzkCodec(preset=3)
    )
    codecs = json.loads((tmp_path / "zarr.json").read_text())["codecs"]
    assert codecs[-1] == {"name": "lzk", "configuration": settings}
    assert numcodecs.get_codec({"id": "lzk", **settings}).get_config() == {"id": "lzk", **settings}
    chunk = tmp_path / "c/0/0"
    assert chunk.read_bytes() == lzkit.compress(GRID, preset=3)
    chunk.write_bytes(chunk.read_bytes()[:-1])
    with pytest.raises(lzkit.DataError, match="truncated"):
        array[:]


def test_numcodecs_fills_exactly_the_buffer():
    codec, out = lzkit.numcodecs.Lzk(), np.zeros_like(GRID)
    assert codec.decode(codec.encode(GRID), out) is out
    assert (out == GRID).all()
    with pytest.raises(lzkit.DataError, match="the chunk has 480 bytes"):
        codec.decode(codec.encode(GRID[0]), out)
    with pytest.raises(TypeError, match="object"):
        codec.encode(np.array([None]))
    with pytest.raises(lzkit.OptionError, match="no preset 0"):
        lzkit.zarr.LzkCodec(preset=0)


def test_a_missing_extra_is_named():
    script = "import sys; sys.modules['zarr'] = None; import lzkit; lzkit.zarr"
    assert (
        b"lzkit[zarr]" in subprocess.run([sys.executable, "-c", script], capture_output=True).stderr
    )
