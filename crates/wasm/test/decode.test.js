import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import { setTimeout } from "node:timers/promises";

import {
  Archive,
  Dictionary,
  LzkDecompressionStream,
  LzkError,
  decompress,
  decompressSync,
  init,
} from "lzkit";

import { fixtures, log, lzk, random, same } from "./samples.js";

async function stream(archive, options, pieceLength = 1000) {
  function* pieces() {
    for (let at = 0; at < archive.length; at += pieceLength)
      yield archive.subarray(at, at + pieceLength);
  }
  const blocks = [];
  for await (const block of ReadableStream.from(pieces()).pipeThrough(
    new LzkDecompressionStream(options),
  )) {
    blocks.push(block);
  }
  return Buffer.concat(blocks);
}

async function byRange(archive, options) {
  return (await Archive.open(archive, options)).read(0, Infinity);
}

const WAYS = [decompress, stream, byRange];
const text = log(200_000);
const archive = lzk("-e2 -B 16K", text);

test("loading can fail, and be tried again from elsewhere", async () => {
  assert.throws(() => decompressSync(archive), /await init\(\)/);
  await assert.rejects(init(new Response("", { status: 404 })), /cannot load lzkit.wasm: .*404/);
  await assert.rejects(init(text), /cannot load lzkit.wasm/);
  await init(readFileSync("dist/lzkit.wasm"));
  assert(same(decompressSync(archive), text));
});

test("every frozen archive decodes in every way", async () => {
  assert(fixtures.length >= 25);
  const below = random();
  for (const { path, archive, original, dictionary } of fixtures) {
    const options = { dictionary: dictionary && (await Dictionary.from(dictionary)) };
    for (const way of WAYS)
      assert(same(await way(archive, options), original), `${way.name} of ${path}`);
    assert(same(await stream(archive, options, 50 + below(50)), original), path);
    const opened = await Archive.open(new Blob([archive]), options);
    for (let count = 0; count < 20; count++) {
      const [offset, length] = [below(original.length + 1), below(20_000) >> below(14)];
      assert(
        same(await opened.read(offset, length), original.subarray(offset, offset + length)),
        path,
      );
    }
  }
});

test("the vector code restores each filter at each kind of stride", async () => {
  const input = Buffer.concat([
    readFileSync(process.execPath).subarray(20e6, 20e6 + 30_001),
    fixtures.at(0).original,
  ]);
  const strides = [1, 2, 3, 4, 5, 8, 13, 16, 17, 255];
  for (const filter of [
    "x86",
    "arm64",
    ...strides.flatMap((it) => [`delta:${it}`, `transpose:${it}`]),
  ]) {
    assert(same(await decompress(lzk(`-e2 -9 --filter ${filter}`, input)), input), filter);
  }
});

test("checksums hold at every length around those where their method changes", async () => {
  const below = random();
  const noise = Buffer.from(Array.from({ length: 30_000 }, () => below(256)));
  for (const size of [64, 300, 315, 316, 317, 4395, 4396, 4412, 8492]) {
    assert(same(await decompress(lzk(`-e1 -B ${size}`, noise)), noise), `blocks of ${size}`);
  }
});

test("joined archives of all kinds, one of them empty, are one", async () => {
  const plain = fixtures.filter((it) => !it.dictionary);
  const empty = lzk("-5", "");
  const joined = Buffer.concat([empty, ...plain.map((it) => it.archive), empty]);
  for (const way of WAYS) {
    assert(same(await way(joined), Buffer.concat(plain.map((it) => it.original))), way.name);
    assert.equal((await way(empty)).length, 0);
  }
  assert.equal(String(await stream(lzk("-5", "hello"), {}, 1)), "hello");
});

test("each failure names its cause, and leaves the module usable", async () => {
  const flipped = Buffer.from(archive).fill(~archive[5000], 5000, 5001);
  const named = fixtures.find((it) => it.dictionary).archive;
  const cases = [
    [Buffer.alloc(0), {}, "NOT_AN_ARCHIVE", /empty/],
    [text, {}, "NOT_AN_ARCHIVE", /not an lzk archive/],
    [lzk("--format zstd", "x"), {}, "NOT_AN_ARCHIVE", /zstd/],
    [archive.subarray(0, -1), {}, "TRUNCATED", /truncated/],
    [flipped, {}, "DAMAGED", /checksum of block/],
    [Buffer.concat([archive, Buffer.from("junk")]), {}, "DAMAGED", /trailing junk/],
    [Buffer.from(archive).fill(99, 4, 5), {}, "UNSUPPORTED", /version 99/],
    [named, {}, "DICTIONARY", /needs the dictionary [0-9a-f]{16}/],
    [named, { dictionary: await Dictionary.from(text) }, "DICTIONARY", /wrong dictionary/],
    [archive, { maxOutput: text.length - 1 }, "OUTPUT_LIMIT", /199999 bytes/],
    [archive, { maxMemory: 1000 }, "MEMORY_LIMIT", /the cap is 1000/],
  ];
  for (const way of WAYS) {
    for (const [input, options, code, message] of cases) {
      await assert.rejects(
        way(input, options),
        { constructor: LzkError, code, message },
        `${way.name}: ${code}`,
      );
      assert(same(await way(archive, { maxOutput: text.length }), text));
    }
    await assert.rejects(way(archive, { maxOutput: -1 }), RangeError);
    await assert.rejects(way(archive, { maxOutput: NaN }), RangeError);
    await assert.rejects(way(archive, { dictionary: text }), /Dictionary.from/);
  }
  await assert.rejects(decompress("text"), TypeError);
  await assert.rejects(stream([]), { code: "NOT_AN_ARCHIVE" });
  const cut = fixtures.find((it) => it.path.includes("trained")).dictionary.subarray(0, -1);
  await assert.rejects(Dictionary.from(cut), { code: "DICTIONARY", message: /damaged/ });
});

test("damage that no checksum guards is never a trap", async () => {
  const below = random();
  for (const flags of [
    "-1",
    "-7",
    "-9 --filter transpose:3",
    "--seekable -B 256",
    "--max-chain 4",
    "--long",
  ]) {
    const intact = lzk(`--no-check ${flags}`, Buffer.concat([log(5000), log(5000)]));
    let refused = 0;
    for (let count = 0; count < 200; count++) {
      const damaged = Buffer.from(intact);
      damaged[below(damaged.length) >> below(6)] ^= 1 << below(8);
      await WAYS[count % 3](damaged).catch((error) =>
        assert(error instanceof LzkError && ++refused, error),
      );
    }
    assert(refused > 0, flags);
  }
});

test("a stream decodes only what is read, and a failure reaches both ends", async () => {
  const { readable, writable } = new LzkDecompressionStream();
  const [reader, writer] = [readable.getReader(), writable.getWriter()];
  const reused = Buffer.concat([archive, Buffer.from("junk")]);
  const written = writer.write(reused).then(() => reused.fill(0));
  const blocks = [];
  for (let size = 0; size < text.length; size += blocks.at(-1).length)
    blocks.push((await reader.read()).value);
  await written;
  assert(blocks.length > 10 && same(Buffer.concat(blocks), text));
  await assert.rejects(reader.read(), { code: "DAMAGED" });
  await assert.rejects(writer.closed, { code: "DAMAGED" });

  const [cancelled, aborted, mistyped] = [1, 2, 3].map(() => new LzkDecompressionStream());
  await cancelled.readable.cancel(new Error("enough"));
  await assert.rejects(cancelled.writable.getWriter().closed, /enough/);
  await aborted.writable.abort(new Error("offline"));
  await assert.rejects(aborted.readable.getReader().read(), /offline/);
  await assert.rejects(
    ReadableStream.from(["text"]).pipeThrough(mistyped).getReader().read(),
    TypeError,
  );
});

test("what is open outlives the instance that a huge input retires", async () => {
  const { archive, original, dictionary: bytes } = fixtures.find((it) => it.dictionary);
  const dictionary = await Dictionary.from(bytes);
  const opened = await Archive.open(archive, { dictionary });
  await Dictionary.from(new Uint8Array(70 << 20));
  assert(same(await decompress(archive, { dictionary }), original));
  assert(same(await opened.read(0, Infinity), original));
  opened.close();
  opened.close();
  await assert.rejects(opened.read(0, 1), /the archive is closed/);
});

test("a retired instance is collected, though a dictionary was used in it", async (context) => {
  const memories = [];
  const { Instance } = WebAssembly;
  context.after(() => (WebAssembly.Instance = Instance));
  WebAssembly.Instance = class extends Instance {
    constructor(...args) {
      super(...args);
      memories.push(new WeakRef(this.exports.memory));
    }
  };
  await Dictionary.from(new Uint8Array(70 << 20));
  const dictionary = await Dictionary.from(new Uint8Array(70 << 20));
  await setTimeout();
  globalThis.gc();
  assert(memories.length > 0 && memories.every((it) => !it.deref()));
  assert(same(await decompress(archive, { dictionary }), text));
});
