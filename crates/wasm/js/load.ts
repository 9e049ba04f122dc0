import { type Bytes, view } from "./bytes.js";
import { Instance } from "./instance.js";

/** `lzkit.wasm`: its address, a response with it, its bytes, or the compiled module. */
export type WasmSource = string | URL | Response | Bytes | WebAssembly.Module;

/** @internal */
export const defaults: { load: (url: URL) => Promise<WasmSource> } = { load: (url) => fetch(url) };

let loading: Promise<void> | undefined;
let module: WebAssembly.Module | undefined;
let instance: Instance | undefined;

/**
 * Loads `lzkit.wasm`, once. Only `decompressSync` needs this call. Make it first also if the file
 * does not lie beside this script. After a failure, it can be tried again.
 */
export function init(source?: WasmSource | Promise<WasmSource>): Promise<void> {
  // Bundlers find the file by this very expression.
  loading ??= compile(source ?? defaults.load(new URL("./lzkit.wasm", import.meta.url))).then(
    (compiled) => void (module = compiled),
    (cause: Error) => {
      loading = undefined;
      throw new Error(`cannot load lzkit.wasm: ${cause.message}`, { cause });
    },
  );
  return loading;
}

async function compile(pending: WasmSource | Promise<WasmSource>): Promise<WebAssembly.Module> {
  const source = await pending;
  if (source instanceof WebAssembly.Module) return source;
  if (typeof source === "string" || source instanceof URL) return compile(fetch(source));
  if (!("ok" in source)) return WebAssembly.compile(view(source).slice());
  if (!source.ok) throw new Error(`the server answered ${source.status}`);
  // Compiling a stream would depend on the server's Content-Type.
  return compile(source.arrayBuffer());
}

/** @internal The instance for new work. */
export function current(): Instance {
  if (!module) throw new Error("lzkit.wasm is not loaded yet: await init() first");
  const chosen: Instance = (instance ??= new Instance(module, () => {
    if (instance === chosen) instance = undefined;
  }));
  return chosen;
}
