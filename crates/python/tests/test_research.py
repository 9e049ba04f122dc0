import json
import pickle
import random

import numpy as np
import pytest

import lzkit
from lzkit import research
from support import FIXTURES, run, text

TEXT = text(3000) + bytes(random.Random(0).choices(b"01", k=2000))
PROFILE = next(FIXTURES.glob("0.1.0/*.profile"))


@pytest.fixture
def command(tmp_path):
    """Runs a command of lzkit on the text, and returns its report."""
    (tmp_path / "text").write_bytes(TEXT)
    return lambda *args: json.loads(run("lzkit", *args, tmp_path / "text", "--json"))


@pytest.mark.parametrize(
    ("function", "arguments", "flags"),
    [
        ("lz77", {}, ""),
        ("lz77", {"form": "pairs"}, "--form pairs"),
        ("batlz", {"max_chain": 2}, "--max-chain 2"),
        *[
            ("batlz", {"max_chain": 2, "parser": parser}, f"--max-chain 2 --parser {parser}")
            for parser in ("greedier", "greedy", "minmax", "baseline1", "baseline2")
        ],
        ("batlz", {"mean_chain": 1.5}, "--mean-chain 1.5"),
        ("batlz", {"mean_chain": 1, "max_chain": 3}, "--mean-chain 1 --max-chain 3"),
        ("approx", {"epsilon": 0.3}, "--epsilon 0.3"),
        ("approx", {"shrink": 2, "merge": True}, "--shrink 2 --merge"),
    ],
)
def test_parsers_match_their_commands(function, arguments, flags, command, tmp_path):
    parse = getattr(research, function)(TEXT, **arguments)
    command(function, *flags.split(), "--save", tmp_path / "theirs")
    parse.save(tmp_path / "ours")
    assert (tmp_path / "ours").read_bytes() == (tmp_path / "theirs").read_bytes()
    assert parse.replay() == TEXT


@pytest.mark.parametrize(
    ("arguments", "flags"),
    [
        ({"level": 0.4}, "--level 0.4 --encoder gamma --time-model log"),
        (
            {"max_bits": 25_000, "strict": True, "encoder": "delta", "profile": PROFILE},
            f"--max-bits 25000 --strict --encoder delta --time-model {PROFILE}",
        ),
        (
            {"max_time": 50_000, "epsilon": 0.5, "encoder": "bytes"},
            "--max-time 50000 --epsilon 0.5 --encoder bytes --time-model log",
        ),
    ],
)
def test_bicriteria_matches_its_command(arguments, flags, command):
    ours, theirs = research.bicriteria(TEXT, **arguments), command("bicriteria", *flags.split())
    bound = theirs["lower_bound_time" if "max_bits" in arguments else "lower_bound_bits"]
    assert (ours.bits, ours.time, ours.lower_bound) == (theirs["bits"], theirs["time"], bound)
    assert ours.parse.replay() == TEXT


@pytest.mark.parametrize(
    ("arguments", "flags"),
    [
        ({}, ""),
        ({"order": 1, "step": 8}, "--cost hk --order 1 --step 8"),
        ({"adaptive": True, "piece_bits": 20}, "--cost adaptive-h0 --piece-bits 20"),
        ({"epsilon": 0, "step": 64, "max_piece": 640}, "--exact --step 64 --max-piece 640"),
    ],
)
def test_partitions_match_their_command(arguments, flags, command):
    ours, theirs = research.partition(TEXT, **arguments), command("partition", *flags.split())
    assert ours.ends.tolist() == theirs["ends"]
    assert ours.bits == pytest.approx(theirs["bits"])


def test_any_integers_are_partitioned():
    cuts = research.partition(np.repeat([-5, 1 << 40, 7], 300), piece_bits=32)
    assert (cuts.ends.tolist(), cuts.bits) == ([300, 600, 900], 96)
    assert research.partition(b"").ends.size == 0


def test_measures_and_grammars_match_their_commands(command):
    theirs = command("measures", "--order", "3")
    for name, value in vars(research.measures(TEXT, order=3)).items():
        assert value == pytest.approx(theirs[name])
    grammar, theirs = research.repair(TEXT), command("repair")
    assert (len(grammar.symbols), grammar.height) == (theirs["size"], theirs["height"])
    expansions = [bytes([byte]) for byte in range(256)]
    for rule in np.split(grammar.symbols, grammar.starts[1:-1]):
        expansions.append(b"".join(expansions[symbol] for symbol in rule))
    assert expansions[-1] == TEXT


@pytest.mark.parametrize("data", [b"", b"aaaa", b"mississippi", TEXT[:300]], ids=len)
def test_arrays_match_their_definitions(data):
    order = sorted(range(len(data)), key=lambda start: data[start:])
    assert research.suffix_array(data).tolist() == order
    suffixes = [b"", *(data[start:] for start in order)]
    for shared, before, suffix in zip(
        research.lcp_array(data), suffixes, suffixes[1:], strict=False
    ):
        assert before[:shared] == suffix[:shared]
        assert before[: shared + 1] != suffix[: shared + 1]

    parse, spelled, chains = research.lz77(data), bytearray(), []
    for start, source, length, byte in zip(
        parse.start, parse.source, parse.length, parse.byte, strict=True
    ):
        assert start == len(spelled)
        for step in range(length):
            spelled.append(spelled[source + step])
            chains.append(chains[source + step % (start - source)] + 1)
        if byte >= 0:
            spelled.append(byte)
            chains.append(0)
    assert (spelled, parse.chain_lengths().tolist()) == (data, chains)


def test_a_parse_of_ones_own_is_checked_and_kept(tmp_path):
    parse = research.Parse([0, 0], [0, 5], [ord("a"), -1])
    for name in ("list.tsv", "saved"):
        parse.save(tmp_path / name)
        assert research.Parse.load(tmp_path / name).replay() == b"aaaaaa"
    assert (tmp_path / "list.tsv").read_text().count("\n") == 3
    assert pickle.loads(pickle.dumps(parse)).text_size == 6
    for columns in [([0], [1], [-1]), ([0], [0], [256]), ([0, 0], [0], [1]), ([0], [0.5], [1])]:
        with pytest.raises(lzkit.DataError):
            research.Parse(*columns)
    with pytest.raises(MemoryError):
        research.Parse([0, 0], [0, 1 << 61], [0, 0]).replay()


@pytest.mark.parametrize(
    ("function", "arguments", "cause"),
    [
        ("lz77", {"form": "quads"}, "one of triples, pairs"),
        ("batlz", {}, "give max_chain"),
        ("batlz", {"max_chain": -1}, "max_chain must be 0 or more"),
        ("approx", {"epsilon": 0.5, "shrink": 2}, "exactly one of epsilon, shrink"),
        ("approx", {"epsilon": 7}, "at most 1"),
        ("bicriteria", {"max_bits": 1}, "best attainable"),
        ("partition", {"step": 0}, "step must be 1 or more"),
        ("partition", {"piece_bits": 1e30}, "a piece"),
        ("measures", {"order": 1000}, "order"),
    ],
)
def test_bad_arguments_are_named(function, arguments, cause):
    with pytest.raises(lzkit.OptionError, match=cause):
        getattr(research, function)(TEXT, **arguments)
