// The entry point for Node, whose `fetch` does not read files.

import { readFile } from "node:fs/promises";

import { defaults } from "./load.js";

defaults.load = readFile;

export * from "./index.js";
