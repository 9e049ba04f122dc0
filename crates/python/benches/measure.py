"""The Python side of `cargo xtask bench-all --only python`. Each command prints JSON."""

import json
import logging
import sys
import time
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path
from typing import Any

import lzkit

# Linux can leave two threads on one core for a tenth of a second, so a run must be far longer.
REPEATS = 150


def race(runners: Sequence[Callable[[], object]], rounds: int) -> list[float]:
    """The best seconds of each. They take turns, so that a slow spell falls on them all."""
    best = [float("inf")] * len(runners)
    for _ in range(rounds):
        for index, runner in enumerate(runners):
            start = time.perf_counter()
            runner()
            best[index] = min(best[index], time.perf_counter() - start)
    return best


def decoder(path: str) -> Callable[[], int]:
    archive = Path(path).read_bytes()
    return partial(lzkit.decompress_into, archive, bytearray(lzkit.Archive(archive).size))


def decode(repeats: str, *paths: str) -> list[float]:
    """The seconds to decode each archive into a buffer."""
    return [race([decoder(path)], int(repeats))[0] for path in paths]


def threads(rounds: str, *paths: str) -> list[float]:
    """The seconds to decode two copies of all the archives many times, on one thread and on two."""
    copies = [[decoder(path) for path in paths] for _ in range(2)]

    def decode_all(decoders: list[Callable[[], int]]) -> int:
        return sum(decoder() for decoder in decoders for _ in range(REPEATS))

    with ThreadPoolExecutor(2) as pool:
        runners = [lambda: sum(map(decode_all, copies)), lambda: sum(pool.map(decode_all, copies))]
        return race(runners, int(rounds))


def zarr_array(rounds: str, path: str, width: str) -> list[tuple[str, int, float]]:
    """Each codec's bytes, and its seconds to read a file's big-endian floats as a stored array."""
    import numpy as np
    import zarr
    from zarr.codecs import BloscCodec

    data = Path(path).read_bytes()
    floats = np.frombuffer(data, ">f4", offset=len(data) % (4 * int(width)))
    grid = floats.astype("=f4").reshape(-1, int(width))
    codecs: dict[str, Any] = {
        "zstd, Zarr's default": "auto",
        "LzkCodec()": lzkit.zarr.LzkCodec(),
        "Blosc, with its defaults": BloscCodec(),
        "Blosc, with LZ4": BloscCodec(cname="lz4"),
    }
    folders = [Path(f"{path}-{index}.zarr") for index in range(len(codecs))]
    arrays = [
        zarr.create_array(folder, data=grid, compressors=codec)
        for folder, codec in zip(folders, codecs.values(), strict=True)
    ]
    if any(np.asarray(array[:]).tobytes() != grid.tobytes() for array in arrays):
        sys.exit("an array has other values")
    sizes = [sum(it.stat().st_size for it in folder.glob("c/*/*")) for folder in folders]
    seconds = race([partial(array.__getitem__, ...) for array in arrays], int(rounds))
    return list(zip(codecs, sizes, seconds, strict=True))


def dask_read(rounds: str, path: str, blocksize: str) -> list[tuple[str, float, float]]:
    """The seconds to count a CSV archive's lines and its rows, on one worker and on two."""
    import distributed

    counts = {
        "read_text": lzkit.dask.read_text(path, int(blocksize)).count(),
        "read_csv": lzkit.dask.read_csv(path, int(blocksize), dtype=str).map_partitions(len).sum(),
    }
    with (
        distributed.LocalCluster(
            n_workers=2,
            threads_per_worker=1,
            host="127.0.0.1",
            dashboard_address=None,
            silence_logs=logging.ERROR,
        ) as cluster,
        distributed.Client(cluster) as client,
    ):
        workers = list(client.nthreads())
        client.run(exec, "import lzkit.dask")  # So that no timed task waits for pandas to load.

        def count(collection: object, worker_count: int) -> None:
            # Results that the cluster still holds would be reused.
            while client.who_has():
                time.sleep(0.001)
            client.compute(collection, workers=workers[:worker_count]).result()

        times = [
            race([partial(count, it, n) for n in (1, 2)], int(rounds)) for it in counts.values()
        ]
    return [(name, one, two) for name, (one, two) in zip(counts, times, strict=True)]


if __name__ == "__main__":
    commands: list[Callable[..., object]] = [decode, threads, zarr_array, dask_read]
    command = next(it for it in commands if it.__name__ == sys.argv[1])
    print(json.dumps(command(*sys.argv[2:])))
