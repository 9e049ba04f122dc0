"""Each call gets far more work than a test could wait for, and another thread sends Ctrl-C.

That thread can run only if the call releases the GIL.
"""

import subprocess
import sys

import pytest

SCRIPT = """
import io, mmap, os, signal, sys, threading
import numpy as np
import lzkit
from lzkit import research

def noise(mebibytes):
    return (np.frombuffer(np.random.default_rng(0).bytes(mebibytes << 20), np.uint8) & 3).tobytes()

def slow_archive():
    return lzkit.compress(noise(1), 9, 1, filter="delta:1") * 4000

def watch(frame, event, function):
    if event == "c_call" and function.__name__ == "{name}" and not timer.ident:
        timer.start()
    if event == "c_exception":
        print("stopped inside", function.__name__)

{set_up}
signal.signal(signal.SIGINT, signal.default_int_handler)
timer = threading.Timer(0.2, os.kill, (os.getpid(), signal.SIGINT))
try:
    sys.setprofile(watch)
    {call}
except KeyboardInterrupt:
    sys.setprofile(None)
    {afterwards}
"""

CALLS = {
    "compress": (
        "data, compressor = noise(128), lzkit.Compressor(effort=5, block_size=1 << 20)",
        "compressor.compress(data)",
        "assert lzkit.decompress(compressor.compress(b'again')) == b'again'",
    ),
    "compress, with a chain bound": ("data = noise(64)", "lzkit.compress(data, max_chain=2)", ""),
    "write": (
        "data, options = noise(128), dict(effort=5, threads=1, block_size=1 << 20)",
        "with lzkit.open(io.BytesIO(), 'wb', **options) as file: file.write(data)",
        "assert file.closed",
    ),
    "decompress_into": (
        "archive, out = slow_archive(), mmap.mmap(-1, 4000 << 20)",
        "lzkit.decompress_into(archive, out)",
        "assert out[-1000:] == bytes(1000)",
    ),
    "read_into": (
        "archive, out = lzkit.Archive(slow_archive()), mmap.mmap(-1, 4000 << 20)",
        "archive.read_into(0, out)",
        "assert out[-1000:] == bytes(1000)",
    ),
    "bicriteria": ("data = bytearray(noise(64))", "research.bicriteria(data, level=0.5)", ""),
}


@pytest.mark.parametrize("name", CALLS)
def test_ctrl_c_stops_a_long_call(name):
    set_up, call, afterwards = CALLS[name]
    function = name.split(",")[0]
    script = SCRIPT.format(name=function, set_up=set_up, call=call, afterwards=afterwards)
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, timeout=60)
    assert (done.returncode, done.stderr) == (0, b"")
    assert f"stopped inside {function}\n" in done.stdout.decode()
