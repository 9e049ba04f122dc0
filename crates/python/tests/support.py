"""Inputs and helpers that the tests share. Dask's workers import it too."""

import io
import os
import pathlib
import random
import signal
import subprocess

from fsspec.implementations.local import LocalFileSystem

ROOT = pathlib.Path(__file__).resolve().parents[3]
FIXTURES = ROOT / "crates/cli/tests/fixtures"
PROGRAMS = pathlib.Path(os.environ.get("LZKIT_PROGRAMS", ROOT / "target/debug"))


def run(program, *args, stdin=b""):
    command = [PROGRAMS / program, *map(str, args)]
    return subprocess.run(command, input=stdin, stdout=subprocess.PIPE, check=True).stdout


def text(size, seed=0):
    """Lines of words from a small vocabulary."""
    rng = random.Random(seed)
    words = ["".join(rng.choices("etaoinshrd", k=rng.randint(1, 9))) for _ in range(300)]
    lines = (" ".join(rng.choices(words, k=rng.randint(0, 12))) for _ in range(size // 20 + 9))
    return "\n".join(lines).encode()[:size]


def records(count):
    return [b'{"id":%d,"status":"delivered","carrier":"post"}' % (n * 7919) for n in range(count)]


class CountingFile(io.BytesIO):
    bytes_read = 0

    def read(self, size=-1):
        data = super().read(size)
        self.bytes_read += len(data)
        return data


class FaultyFiles(LocalFileSystem):
    """Local files, in which the first worker to read within `span` fails, as `fault` says.

    It creates the file `marker` first, which tells the tests that it did, and others not to.
    """

    protocol = "faulty"

    def __init__(self, fault, span, marker):
        super().__init__()
        self.fault, self.span, self.marker = fault, span, marker

    @classmethod
    def _strip_protocol(cls, path):
        return super()._strip_protocol(str(path).removeprefix("faulty://"))

    def _open(self, path, mode="rb", **kwargs):
        return FaultyFile(path, self)


class FaultyFile(io.FileIO):
    def __init__(self, path, files):
        super().__init__(path)
        self.files = files

    def read(self, size=-1):
        files, is_worker = self.files, "PYTEST_WORKER_PROCESS" in os.environ
        if is_worker and self.tell() in files.span and not os.path.exists(files.marker):
            pathlib.Path(files.marker).touch()
            if files.fault == "kill":
                os.kill(os.getpid(), signal.SIGKILL)
            elif files.fault == "touch":
                os.utime(self.name, (1, 1))
            else:
                raise OSError("the disk is on fire")
        return super().read(size)
