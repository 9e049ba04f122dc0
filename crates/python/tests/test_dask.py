import csv
import io
import os
import random

import dask
import distributed
import fsspec
import pandas as pd
import pytest

import lzkit
from support import FaultyFiles, run, text

TEXT = text(300_000)
fsspec.register_implementation("faulty", FaultyFiles, clobber=True)


@pytest.fixture
def stored(tmp_path):
    def store(data, **options):
        path = tmp_path / f"{len(os.listdir(tmp_path))}.lzk"
        path.write_bytes(lzkit.compress(data, **{"effort": 1, "block_size": 64, **options}))
        return path

    return store


def count_members(path):
    return int(run("lzk", "-l", path).splitlines()[1].split()[0])


class TestSplitting:
    """Blocks of 64 bytes put a cut at every kind of place."""

    @pytest.fixture(autouse=True)
    def on_this_thread(self):
        with dask.config.set(scheduler="sync"):
            yield

    @pytest.mark.parametrize(
        ("blocksize", "sizes"),
        [(1, [64] * 4 + [44]), (100, [128, 128, 44]), ("1 kB", [300]), (None, [300])],
    )
    def test_partitions_are_runs_of_blocks(self, blocksize, sizes, stored):
        parts = dask.compute(*lzkit.dask.read_bytes(stored(TEXT[:300]), blocksize))
        assert ([len(part) for part in parts], b"".join(parts)) == (sizes, TEXT[:300])

    @pytest.mark.parametrize("seed", range(12))
    def test_lines_are_those_of_the_whole_file(self, seed, stored):
        rng = random.Random(seed)
        pieces = ["\n", "\r\n", "\r", "é€", "\ufeff", "\x0c", "x" * 63, "y" * 150]
        data = "".join(rng.choices(pieces, k=seed * 6)).encode("utf-8-sig" if seed % 2 else "utf-8")
        options = [{}, {"long": True}, {"format": "lz4"}, {"dictionary": TEXT[:99]}][seed % 4]
        path, dictionary = stored(data, **options), options.get("dictionary")
        lines = lzkit.dask.read_text(path, 1, encoding="utf-8-sig", dictionary=dictionary)
        assert lines.compute() == list(io.TextIOWrapper(io.BytesIO(data), "utf-8-sig"))

    def test_lines_that_are_longer_than_a_read(self, stored):
        lines = ["\ufeff" + "x" * size + "\n" for size in (9, 200_000, 65_000, 600, 3)] + ["end"]
        path = stored("".join(lines).encode("utf-8-sig"), block_size=250_000)
        assert lzkit.dask.read_text(path, 1, encoding="utf-8-sig").compute() == lines

    @pytest.mark.parametrize("seed", range(16))
    def test_rows_are_those_of_pandas(self, seed, stored):
        rng = random.Random(seed)
        fields = ["7", "x", '5" disk', '"a,\nb"', '"""\n"""', '"a"b"c', '"' + "\n1,2,3" * 40 + '"']
        rows = [f"{n},{rng.choice(fields)},{rng.choice(fields)}" for n in range(25)]
        header = '"i\n' + "d" * 150 + '",a,b'
        start, options = [
            ([header], {}),
            (["\ufeff", "", header], {"usecols": ["b"]}),
            ([], {"header": None}),
            ([header], {"header": 0, "names": ["x", "y", "z"], "dtype": {"x": "float32"}}),
        ][seed % 4]
        data = ["\n", "\r\n", "\r"][seed % 3].join(start + rows + [""] * (seed % 5)).encode()
        frame = lzkit.dask.read_csv(stored(data), 1, **options)
        assert frame.npartitions > 5
        self.assert_same(frame, pd.read_csv(io.BytesIO(data), **options))

    def test_other_dialects(self, stored):
        data = b"when;what\n" + b"2026-01-02;'a;\nb'\n2026-03-04;\"c\n" * 20
        quoted = {"sep": ";", "quotechar": "'", "parse_dates": ["when"]}
        for options in [quoted, {"sep": "|", "quoting": csv.QUOTE_NONE}]:
            expected = pd.read_csv(io.BytesIO(data), **options)
            self.assert_same(lzkit.dask.read_csv(stored(data), 1, **options), expected)
        assert lzkit.dask.read_csv(stored(b"a,b")).compute().shape == (0, 2)

    @staticmethod
    def assert_same(frame, expected):
        found = frame.compute().reset_index(drop=True)
        assert (list(found.columns), found.values.tolist()) == (
            list(expected.columns),
            expected.values.tolist(),
        )

    def test_a_later_change_of_type_is_an_error(self, stored):
        path = stored(b"n\n" + b"1\n" * 600_000 + b"1.5\n", block_size=1 << 19)
        with pytest.raises(ValueError, match="give dtype"):
            lzkit.dask.read_csv(path, 1).compute()
        assert lzkit.dask.read_csv(path, 1, dtype={"n": float}).n.sum().compute() == 600_001.5

    def test_refusals(self, stored):
        path = stored(TEXT[:300])
        for options in [{"skiprows": 1}, {"index_col": 0}, {"sep": r"\s+"}, {"header": 2}]:
            with pytest.raises(lzkit.OptionError, match=next(iter(options))):
                lzkit.dask.read_csv(path, **options)
        with pytest.raises(lzkit.OptionError, match="utf-16"):
            lzkit.dask.read_text(path, encoding="utf-16")
        with pytest.raises(lzkit.LimitError):
            lzkit.dask.read_text(path, max_output=299)
        lines = lzkit.dask.read_text(path)
        path.write_bytes(lzkit.compress(b"another"))
        with pytest.raises(lzkit.DataError, match="here has"):
            lines.compute()


class TestJoining:
    """Without a client, compression runs on this machine's threads."""

    @pytest.mark.parametrize(
        ("options", "members"),
        [
            ({}, 1),
            ({"preset": 9, "checksums": False}, 1),
            ({"seekable": True}, 1),
            ({"max_chain": 4}, 1),
            ({"dictionary": TEXT[:999]}, 1),
            ({"long": True, "block_size": 4096}, 3),
            ({"format": "zstd"}, 3),
        ],
    )
    def test_parts_share_an_index(self, options, members, tmp_path):
        source, target = tmp_path / "source", tmp_path / "target"
        source.write_bytes(TEXT[:10_000] * 9)
        lzkit.dask.compress(source, target, 30_000, effort=2, **options)
        with lzkit.Archive(target, dictionary=TEXT[:999]) as archive:
            assert archive.read_at(0, 1 << 20) == source.read_bytes()
        assert count_members(target) == members

    def test_a_rise_in_the_version_is_kept(self, tmp_path):
        # Noise is stored, as version 1 can, and the filtered ramp needs version 2.
        noise, ramp = random.Random(0).randbytes(4096), bytes(range(256)) * 16
        data, source, target = noise + ramp + noise, tmp_path / "source", tmp_path / "target"
        source.write_bytes(data)
        lzkit.dask.compress(source, target, 4096, filter="delta:1")
        assert (lzkit.decompress(target.read_bytes()), count_members(target)) == (data, 2)

    def test_targets(self, tmp_path):
        source, target = tmp_path / "source", tmp_path / "target"
        source.touch(0o600)
        target.write_bytes(b"old")
        with pytest.raises(FileExistsError):
            lzkit.dask.compress(source, target)
        with pytest.raises(lzkit.OptionError, match="max_size covers the whole"):
            lzkit.dask.compress(source, target, overwrite=True, max_size=99)
        (tmp_path / "link").symlink_to(source)
        with pytest.raises(lzkit.OptionError, match="is the source"):
            lzkit.dask.compress(tmp_path / "link", source, overwrite=True)
        assert target.read_bytes() == b"old"
        lzkit.dask.compress(source, target, overwrite=True)
        assert (lzkit.decompress(target.read_bytes()), target.stat().st_mode & 0o777) == (
            b"",
            0o600,
        )
        lzkit.dask.compress(source, "memory://dask/target")
        assert fsspec.filesystem("memory").find("dask") == ["/dask/target"]


@pytest.fixture(scope="class")
def client():
    """Three tests kill a worker, and Dask does not always restart one, so there are four."""
    with (
        distributed.LocalCluster(
            n_workers=4,
            threads_per_worker=1,
            processes=True,
            host="127.0.0.1",
            dashboard_address=None,
            env={"PYTEST_WORKER_PROCESS": "1"},
        ) as cluster,
        distributed.Client(cluster) as client,
    ):
        yield client


@pytest.mark.usefixtures("client")
class TestCluster:
    @pytest.fixture
    def faulty(self, tmp_path):
        """Options that fail a worker in the middle third of a file. Checks that one did fail."""

        def arguments(path, fault):
            size, marker = path.stat().st_size, str(tmp_path / "failed")
            return {"fault": fault, "span": range(size // 3, 2 * size // 3), "marker": marker}

        yield arguments
        assert (tmp_path / "failed").exists()

    def test_lines_survive_a_killed_worker(self, stored, faulty):
        path = stored(TEXT, block_size=8192)
        lines = lzkit.dask.read_text(
            f"faulty://{path}", 30_000, storage_options=faulty(path, "kill")
        )
        assert lines.npartitions == 10
        assert lines.compute() == TEXT.decode().splitlines(keepends=True)

    def test_rows_survive_a_killed_worker(self, stored, faulty):
        table = pd.DataFrame({"n": range(9000), "note": [f'line\n"{n}"' for n in range(9000)]})
        path = stored(table.to_csv(index=False).encode(), block_size=16_384)
        frame = lzkit.dask.read_csv(f"faulty://{path}", 1, storage_options=faulty(path, "kill"))
        TestSplitting.assert_same(frame, table)

    def test_compression_survives_a_killed_worker(self, faulty, tmp_path):
        source, target = tmp_path / "source", tmp_path / "target"
        source.write_bytes(TEXT)
        options = faulty(source, "kill")
        lzkit.dask.compress(f"faulty://{source}", target, 30_000, storage_options=options, effort=2)
        assert lzkit.decompress(target.read_bytes()) == TEXT
        assert sorted(os.listdir(tmp_path)) == ["failed", "source", "target"]
        lzkit.dask.compress(source, tmp_path / "undisturbed", 30_000, effort=2)
        assert target.read_bytes() == (tmp_path / "undisturbed").read_bytes()

    @pytest.mark.parametrize(("fault", "cause"), [("raise", "on fire"), ("touch", "changed while")])
    def test_a_failed_compression_leaves_the_old_target(self, fault, cause, faulty, tmp_path):
        source, target = tmp_path / "source", tmp_path / "target"
        source.write_bytes(TEXT)
        target.write_bytes(b"old")
        options = {"storage_options": faulty(source, fault), "overwrite": True, "effort": 1}
        with pytest.raises(OSError, match=cause):
            lzkit.dask.compress(f"faulty://{source}", target, 30_000, **options)
        assert target.read_bytes() == b"old"
        assert sorted(os.listdir(tmp_path)) == ["failed", "source", "target"]
