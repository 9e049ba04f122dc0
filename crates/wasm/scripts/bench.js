// Times decoding in Chromium, for `cargo xtask bench-all --only wasm`, and prints JSON.
// Usage: node scripts/bench.js ROUNDS FILE..., where each FILE has a FILE.lzk and a FILE.gz.

import { readFileSync } from "node:fs";

import { MISSING, executablePath, launch } from "../test/chromium.js";
import { serve } from "../test/server.js";

/** Runs in the page, and returns the best time of each way, in seconds. */
async function race([path, rounds]) {
  const { decompress, LzkDecompressionStream } = await import("/dist/index.js");
  const load = async (suffix) => new Uint8Array(await (await fetch(path + suffix)).arrayBuffer());
  const [original, lzk, gzip] = await Promise.all(["", ".lzk", ".gz"].map(load));
  // The input goes in as one chunk and the output is not joined, which is a stream's best case.
  async function through(stream, input) {
    const [writer, chunks] = [stream.writable.getWriter(), []];
    const written = writer.write(input).then(() => writer.close());
    for await (const chunk of stream.readable) chunks.push(chunk);
    return written.then(() => chunks);
  }
  const ways = {
    whole: async () => [await decompress(lzk)],
    stream: () => through(new LzkDecompressionStream(), lzk),
    gzip: () => through(new DecompressionStream("gzip"), gzip),
  };
  const best = {};
  for (let round = 0; round < rounds; round++) {
    for (const [name, decode] of Object.entries(ways)) {
      const start = performance.now();
      const chunks = await decode();
      best[name] = Math.min(best[name] ?? Infinity, (performance.now() - start) / 1000);
      if (round > 0) continue;
      const decoded = await new Blob(chunks).bytes();
      if (indexedDB.cmp(decoded, original) !== 0) throw new Error(`${name} decodes wrongly`);
    }
  }
  return best;
}

async function measure(rounds, paths) {
  const server = await serve(".", new Map([["/blank.html", Buffer.from("<!doctype html>")]]));
  // An isolated page has a clock of 5 µs, and another one of 100.
  server.settings.headers = {
    "Cross-Origin-Opener-Policy": "same-origin",
    "Cross-Origin-Embedder-Policy": "require-corp",
  };
  const browser = await launch();
  try {
    const [page, files] = [await browser.newPage(), []];
    await page.goto(`${server.url}/blank.html`);
    for (const [index, path] of paths.entries()) {
      for (const suffix of ["", ".lzk", ".gz"])
        server.files.set(`/${index}${suffix}`, readFileSync(path + suffix));
      files.push(await page.evaluate(race, [`/${index}`, rounds]));
    }
    return { version: browser.version(), files };
  } finally {
    await browser.close();
    server.close();
  }
}

const [rounds, ...paths] = process.argv.slice(2);
console.log(
  JSON.stringify(executablePath ? await measure(Number(rounds), paths) : { skipped: MISSING }),
);
