// Archives to test with: the frozen ones, and new ones from the `lzk` that $LZK names.

import { execFileSync } from "node:child_process";
import { existsSync, readFileSync, readdirSync } from "node:fs";
import { dirname, join, resolve } from "node:path";

export function lzk(flags, input) {
  const program =
    process.env.LZK ?? resolve("../..", process.env.CARGO_TARGET_DIR ?? "target", "debug/lzk");
  return execFileSync(program, ["-c", ...flags.split(" ")], { input, maxBuffer: Infinity });
}

/** Each frozen archive, with its original and any dictionary. */
export const fixtures = ["../cli/tests/fixtures", "../decode/tests/fixtures"]
  .flatMap((root) => readdirSync(root, { recursive: true }).map((name) => join(root, name)))
  .filter((path) => path.endsWith(".lzk"))
  .map((path) => {
    const dictionary = path.replace(/-[^/\\]*$/, ".dictionary");
    return {
      path,
      archive: readFileSync(path),
      original: readFileSync(join(dirname(path), "original")),
      dictionary:
        dictionary !== path && existsSync(dictionary) ? readFileSync(dictionary) : undefined,
    };
  });

/** Seeded whole numbers below a bound. */
export function random(seed = 1) {
  return (bound) => Math.floor(((seed = (seed * 48271) % 2147483647) / 2147483647) * bound);
}

/** Lines of a log, which hold markup that a page must not obey. */
export function log(length) {
  const [below, words] = [random(), ["sent", "lost", "held", "<b>bold</b>", "<img src=x>"]];
  let text = "";
  for (let line = 0; text.length < length; line++) {
    text += `${line} parcel ${below(1e6)} ${words[below(words.length)]} at depot ${below(90)}\n`;
  }
  return Buffer.from(text.slice(0, length));
}

/** Whether two runs of bytes are equal. A failed `deepEqual` would print megabytes. */
export const same = (actual, expected) => Buffer.compare(actual, expected) === 0;
