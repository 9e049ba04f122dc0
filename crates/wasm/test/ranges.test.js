import assert from "node:assert/strict";
import { test } from "node:test";

import { Archive } from "lzkit";

import { log, lzk, random, same } from "./samples.js";
import { serve } from "./server.js";

const text = log(2_000_000);
const seekable = lzk("-e1 --seekable", text);

/** A server of `archive`, and a function that tells what it has sent since the last call. */
async function served(context, archive) {
  const server = await serve(".", new Map([["/a.lzk", archive]]));
  context.after(server.close);
  const sent = () => {
    const requests = server.log.splice(0);
    return { requests: requests.length, bytes: requests.reduce((sum, it) => sum + it.bytes, 0) };
  };
  return { ...server, url: `${server.url}/a.lzk`, sent };
}

async function check(archive, offset, length, original = text) {
  assert(
    same(await archive.read(offset, length), original.subarray(offset, offset + length)),
    `${length} at ${offset}`,
  );
}

test("opening takes two requests, the dictionary one, and each read one", async (context) => {
  const { url, sent } = await served(context, seekable);
  const archive = await Archive.open(url);
  assert.equal(archive.size, text.length);
  assert.equal(sent().requests, 2);
  await check(archive, 1_000_000, 100);
  assert.equal(sent().requests, 2);
  for (const [offset, length] of [
    [500_000, 1],
    [700_000, 20_000],
    [1_200_000, 600_000],
  ]) {
    await check(archive, offset, length);
    const { requests, bytes } = sent();
    assert(requests === 1 && bytes < 16_384 + length / 2, `${requests} requests of ${bytes} bytes`);
  }
  await check(archive, 700_000, 20_000);
  assert.equal(sent().requests, 0);
});

test("many blocks come in one request, and reads at the same time share theirs", async (context) => {
  for (const bytes of [lzk("-e1 -B 4K", text), seekable]) {
    const { url, sent } = await served(context, bytes);
    const [archive, below] = [await Archive.open(new URL(url)), random()];
    sent();
    await check(archive, 100_000, 900_000);
    assert(sent().requests <= 2);
    await Promise.all(
      Array.from({ length: 200 }, () => check(archive, 1e6 + below(1e6), below(50_000))),
    );
    assert(sent().bytes < 0.55 * bytes.length);
  }
});

test("reads longer than a step, of more than is kept, and of chains and long copies", async () => {
  const [below, member] = [random(), Buffer.alloc(1 << 20)];
  member.forEach((_, at) => (member[at] = below(256)));
  const large = Buffer.concat(Array(20).fill(member));
  await check(
    await Archive.open(Buffer.concat(Array(20).fill(lzk("-e1", member)))),
    5,
    Infinity,
    large,
  );
  const twice = Buffer.concat([log(100_000), log(100_000)]);
  for (const flags of ["--max-chain 4", "-e1 --long -B 16K"]) {
    await check(await Archive.open(lzk(flags, twice)), 110_000, 80_000, twice);
  }
});

test("a range ends with the original", async () => {
  const archive = await Archive.open(seekable);
  for (const [offset, length] of [
    [0, 0],
    [text.length - 5, 9],
    [text.length, 1],
    [9, 2 ** 53 - 1],
  ]) {
    await check(archive, offset, length);
  }
  await assert.rejects(archive.read(text.length + 1, 0), {
    name: "RangeError",
    message: /has 2000000 bytes/,
  });
  for (const wrong of [-1, 0.5, NaN, "1", undefined])
    await assert.rejects(archive.read(0, wrong), RangeError);
});

test("a server that ignores Range sends the archive once", async (context) => {
  const { url, settings, sent } = await served(context, seekable);
  for (const atOpening of [true, false]) {
    settings.ignoresRange = atOpening;
    const archive = await Archive.open(url);
    if (!atOpening) sent();
    settings.ignoresRange = true;
    await check(archive, 1_000_000, 100);
    await check(archive, 1_500_000, 100);
    assert.deepEqual(sent(), { requests: 1, bytes: seekable.length });
  }
  await assert.rejects(Archive.open(url, { maxMemory: 100_000 }), {
    code: "MEMORY_LIMIT",
    message: /ignores Range/,
  });
});

test("a missing, empty or changed file is named, and a failed read can be tried again", async (context) => {
  const { url, files, settings, log } = await served(context, seekable);
  await assert.rejects(Archive.open(`${url}.no`), { code: "READ", message: /404/ });
  const signal = AbortSignal.abort();
  await assert.rejects(Archive.open(url, { request: { signal } }), {
    code: "READ",
    cause: signal.reason,
  });

  settings.headers = { ETag: '"1"' };
  const archive = await Archive.open(url, { request: { headers: { "X-Sample": "yes" } } });
  assert(log.every((it) => it.headers["x-sample"] === "yes"));
  settings.headers = { ETag: '"2"' };
  await assert.rejects(archive.read(1e6, 1), { code: "READ", message: /has changed/ });
  settings.headers = { ETag: 'W/"1"' };
  files.set("/a.lzk", Buffer.concat([seekable, seekable]));
  await assert.rejects(archive.read(1e6, 1), { code: "READ", message: /has changed/ });
  files.set("/a.lzk", seekable);
  await check(archive, 1e6, 1);

  files.set("/a.lzk", Buffer.alloc(0));
  await assert.rejects(Archive.open(url), { code: "NOT_AN_ARCHIVE", message: /empty/ });
});

test("a source of the caller's is asked only within its size, and its failures are kept", async () => {
  const cause = new Error("offline");
  const open = (read) => Archive.open({ size: seekable.length, read });
  const honest = async (offset, length) => {
    assert(offset >= 0 && length > 0 && offset + length <= seekable.length);
    return seekable.subarray(offset, offset + length);
  };
  await check(await open(honest), text.length - 10_000, 10_000);
  await assert.rejects(
    open(() => Promise.reject(cause)),
    { code: "READ", message: /offline/, cause },
  );
  await assert.rejects(
    open(() => new Uint8Array(1)),
    { code: "READ", message: /and got 1$/ },
  );
  await assert.rejects(Archive.open({ read: honest }), /size is undefined/);
});
