// The package as users get it: packed, installed elsewhere, and run in Node and in Chromium.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { cpSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { after, before, test } from "node:test";
import { gzipSync } from "node:zlib";

import { build } from "vite";

import { launch } from "./chromium.js";
import { fixtures, log, lzk } from "./samples.js";
import { serve } from "./server.js";

const project = mkdtempSync(join(tmpdir(), "lzkit-"));
const installed = join(project, "node_modules/lzkit");
const run = (program, ...args) => execFileSync(program, args, { cwd: project, encoding: "utf8" });
const text = log(1_000_000);
const seekable = lzk("-e1 --seekable", text);
let browser;

before(async () => {
  writeFileSync(join(project, "package.json"), '{ "type": "module" }');
  const tarball = run("npm", "pack", "--silent", resolve(".")).trim();
  run("npm", "install", "--offline", "--no-audit", `./${tarball}`);
  browser = await launch();
});

after(async () => {
  await browser?.close();
  rmSync(project, { recursive: true });
});

async function open(context, root, path) {
  const [server, page] = [
    await serve(root, new Map([["/sample.lzk", seekable]])),
    await browser.newPage(),
  ];
  context.after(() => page.close().then(server.close));
  await page.goto(server.url + path);
  return { server, page };
}

test("it has the crate's version, and a small module", () => {
  const { version } = JSON.parse(readFileSync(join(installed, "package.json")));
  assert(readFileSync("../../Cargo.toml", "utf8").includes(`\nversion = "${version}"\n`));
  assert(gzipSync(readFileSync(join(installed, "dist/lzkit.wasm")), { level: 9 }).length <= 60_000);
});

test("the README's examples have the right types, and run in Node", async (context) => {
  const { archive, dictionary } = fixtures.find((it) => it.dictionary);
  const files = { "/log.lzk": seekable, "/record.lzk": archive, "/records.dictionary": dictionary };
  const server = await serve(project, new Map(Object.entries(files)));
  context.after(server.close);
  const blocks = [...readFileSync("README.md", "utf8").matchAll(/```js\n(.*?)```/gs)];
  assert(blocks.length >= 3);
  const names = blocks.map(([, code], index) => {
    writeFileSync(join(project, `${index}.js`), code.replaceAll("https://example.com", server.url));
    return `${index}.js`;
  });
  const options = "--allowJs --checkJs --strict --noEmit --module nodenext --target es2022".split(
    " ",
  );
  run(process.execPath, resolve("node_modules/typescript/bin/tsc"), ...options, ...names);
  const printed = context.mock.method(console, "log", () => {}).mock;
  for (const name of names) await import(join(project, name));
  const lines = printed.calls.map((call) => call.arguments.join(" "));
  assert(
    lines.includes("1000000") && lines.includes(String(text.subarray(500_000, 500_100))),
    String(lines),
  );
});

/** Uses the example page as a person would. */
async function useExample({ page, server }) {
  async function press(name, expected) {
    await page.getByRole("button", { name }).click();
    await page.getByRole("status").getByText(expected).waitFor({ timeout: 10_000 });
    assert.equal(await page.locator("pre *, [role=status] *").count(), 0, "text stays text");
    return page.locator("pre").textContent();
  }
  const expected = String(text.subarray(600_000, 600_600));
  assert(expected.includes("<b>"));
  await page.getByLabel("Address").fill("/sample.lzk");
  await page.getByLabel("Offset").fill("600000");
  assert.equal(await press("Read the range", "Read 600 of 1,000,000 bytes."), expected);
  if (process.env.SCREENSHOT) await page.screenshot({ path: process.env.SCREENSHOT });
  const requests = server.log.filter((it) => it.path === "/sample.lzk");
  assert(requests.length <= 4 && requests.every((it) => it.headers.range));
  assert(requests.reduce((sum, it) => sum + it.bytes, 0) < seekable.length / 5);
  assert.equal(await press("Fetch it all", "Decoded all 1,000,000 bytes."), expected);

  server.files.set("/sample.lzk", seekable.subarray(0, -1));
  assert.equal(await press("Fetch it all", "the archive is truncated"), "");
  await page.getByLabel("Address").fill("/<b>none</b>");
  await press("Read the range", "/<b>none</b>: cannot read: the server answered 404");
}

test("the example page works as it is", async (context) => {
  cpSync("example", join(installed, "example"), { recursive: true });
  await useExample(await open(context, installed, "/example/index.html"));
});

test("the example page works through a bundler", async (context) => {
  cpSync("example", project, { recursive: true });
  await build({ root: project, logLevel: "error" });
  await useExample(await open(context, join(project, "dist"), "/index.html"));
});

test("a worker decodes every frozen archive, and reads from another origin", async (context) => {
  const { page, server } = await open(context, ".", "/example/index.html");
  // This one does not let the page see Content-Range.
  const other = await serve(".", server.files);
  context.after(other.close);
  other.settings.headers = { "Access-Control-Allow-Origin": "*" };
  const cases = fixtures.map(({ archive, original, dictionary }, index) =>
    [archive, original, dictionary].map((bytes, part) => {
      server.files.set(`/${index}-${part}`, bytes);
      return bytes && `/${index}-${part}`;
    }),
  );
  async function work({ data: { cases, url } }) {
    const { Archive, Dictionary, decompress } = await import("/dist/index.js");
    const load = async (path) => path && (await fetch(path)).arrayBuffer();
    let equal = 0;
    for (const paths of cases) {
      const [archive, original, bytes] = await Promise.all(paths.map(load));
      const decoded = await decompress(archive, {
        dictionary: bytes && (await Dictionary.from(bytes)),
      });
      if (indexedDB.cmp(decoded, original) === 0) equal++;
    }
    return [equal, new TextDecoder().decode(await (await Archive.open(url)).read(900_000, 50))];
  }
  const script = `onmessage = (event) => (${work})(event).catch(String).then(postMessage);`;
  server.files.set("/worker.js", Buffer.from(script));
  const ask = (data) =>
    new Promise((resolve) => {
      const worker = new Worker("/worker.js", { type: "module" });
      worker.onmessage = worker.onerror = (event) => resolve(event.data ?? event.message);
      worker.postMessage(data);
    });
  const answer = await page.evaluate(ask, { cases, url: `${other.url}/sample.lzk` });
  assert.deepEqual(answer, [fixtures.length, String(text.subarray(900_000, 900_050))]);
});
