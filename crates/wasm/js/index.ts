export { Archive, type ArchiveOptions } from "./archive.js";
export type { Bytes } from "./bytes.js";
export { decompress, decompressSync } from "./decompress.js";
export { Dictionary } from "./dictionary.js";
export { type ErrorCode, LzkError } from "./error.js";
export { init, type WasmSource } from "./load.js";
export type { Options } from "./options.js";
export type { Source } from "./source.js";
export { LzkDecompressionStream } from "./stream.js";
