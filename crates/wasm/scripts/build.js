// Compiles dist/lzkit.wasm.

import { spawnSync } from "node:child_process";
import { copyFileSync, mkdirSync, rmSync } from "node:fs";

const TARGET = "wasm32-unknown-unknown";

// Optimising for size halves the speed. These keep the vector loops, and only stop LLVM from
// copying code, which the browser's own compiler does again where it pays.
const LLVM_OPTIONS = [
  "-unroll-runtime=false",
  "-unroll-allow-partial=false",
  "-inline-threshold=25",
  "-inlinehint-threshold=100",
];
const FLAGS = ["-Ctarget-feature=+simd128", ...LLVM_OPTIONS.map((it) => `-Cllvm-args=${it}`)];
// The linker optimises once more, and only then are the messages of panics seen to be unused.
const LINK_FLAGS = [
  "-Clinker-plugin-lto",
  "-Clink-arg=--compress-relocations",
  ...LLVM_OPTIONS.map((it) => `-Clink-arg=-mllvm=${it}`),
];

function run(command) {
  const [program, ...args] = command.split(" ");
  // Any flags of the user's are meant for the host's processor.
  const env = { ...process.env, CARGO_ENCODED_RUSTFLAGS: FLAGS.join("\x1f") };
  const stdio = ["ignore", "pipe", "inherit"];
  const { status, stdout, error } = spawnSync(program, args, { encoding: "utf8", stdio, env });
  if (status !== 0) throw new Error(`${program} failed`, { cause: error });
  return stdout;
}

if (!run("rustup target list --installed").includes(TARGET)) run(`rustup target add ${TARGET}`);
const messages = run(
  `cargo rustc --lib --crate-type cdylib --profile wasm --target ${TARGET} ` +
    `--message-format json-render-diagnostics -- ${LINK_FLAGS.join(" ")}`,
);
const files = messages
  .trim()
  .split("\n")
  .flatMap((line) => JSON.parse(line).filenames ?? []);

rmSync("dist", { recursive: true, force: true });
mkdirSync("dist");
copyFileSync(
  files.findLast((file) => file.endsWith(".wasm")),
  "dist/lzkit.wasm",
);
