// The only file that knows how bytes and errors cross to WebAssembly. See src/host.rs.

import { type ErrorCode, LzkError } from "./error.js";

/** The functions of src/lib.rs. */
interface Exports {
  memory: WebAssembly.Memory;
  dictionary_new(length: number): number;
  dictionary_free(dictionary: number): void;
  decompress(length: number, dictionary: number, maxOutput: number, maxMemory: number): void;
  stream_new(dictionary: number, maxOutput: number, maxMemory: number): number;
  stream_feed(stream: number, length: number): void;
  stream_next(stream: number): void;
  stream_finish(stream: number): void;
  stream_free(stream: number): void;
  archive_open(size: number, dictionary: number, maxOutput: number, maxMemory: number): number;
  archive_size(archive: number): number;
  archive_read(archive: number, offset: number, length: number): void;
  archive_free(archive: number): void;
}

/** The input and output of one call. Each array lies in the instance, and must not be kept. */
export interface Host {
  /** Fills `to` from `offset` in the input, or returns false. */
  read?(offset: number, to: Uint8Array): boolean;
  write?(bytes: Uint8Array): void;
  /** Learns the whole range that the call needs to read, or is going to write. */
  plan?(start: number, end: number): void;
}

/** A memory never shrinks, so an instance that has grown past this is left to the collector. */
const MAX_KEPT_BYTES = 128 << 20;
/** The longest buffer that a 32-bit program can have. */
const MAX_INPUT = 2 ** 31 - 1;

export class Instance {
  readonly #retire: () => void;
  readonly #wasm: Exports;
  #host: Host = {};
  #error: LzkError | undefined;

  /** It calls `retire` once it has trapped or grown large. What lives in it stays usable. */
  constructor(module: WebAssembly.Module, retire: () => void) {
    this.#retire = retire;
    const bytes = (at: number, length: number) =>
      new Uint8Array(this.#wasm.memory.buffer, at >>> 0, length >>> 0);
    // An exception must not pass through Rust, which would not free what it holds.
    const allocating = (length: number, work: () => void) => {
      try {
        work();
        return true;
      } catch (cause) {
        this.#error ??= new LzkError("OUT_OF_MEMORY", `cannot allocate ${length} bytes`, { cause });
        return false;
      }
    };
    const host = {
      read: (offset: number, at: number, length: number) =>
        this.#host.read?.(offset, bytes(at, length)),
      write: (at: number, length: number) =>
        allocating(length, () => this.#host.write?.(bytes(at, length))),
      fail: (at: number, length: number) => {
        const [code, ...words] = new TextDecoder().decode(bytes(at, length)).split(" ");
        this.#error ??= new LzkError(code as ErrorCode, words.join(" "));
      },
      plan: (start: number, end: number) =>
        allocating(end - start, () => this.#host.plan?.(start, end)),
    };
    this.#wasm = new WebAssembly.Instance(module, { host }).exports as unknown as Exports;
  }

  /** Calls into the instance, and throws the error that it reports. */
  call<T>(work: (wasm: Exports) => T, host: Host = {}): T {
    let mayServeOn = false;
    [this.#host, this.#error] = [host, undefined];
    try {
      const result = work(this.#wasm);
      mayServeOn = this.#wasm.memory.buffer.byteLength <= MAX_KEPT_BYTES;
      if (this.#error) throw this.#error as LzkError;
      return result;
    } finally {
      this.#host = {};
      if (!mayServeOn) this.#retire();
    }
  }
}

/** Serves an input that is all at hand. */
export function reader(input: Uint8Array): Host {
  if (input.length > MAX_INPUT) {
    throw new LzkError("OUT_OF_MEMORY", "WebAssembly takes less than 2 GiB at once");
  }
  return { read: (offset, to) => (to.set(input.subarray(offset, offset + to.length)), true) };
}

const finalizers = new FinalizationRegistry<() => void>((free) => free());

/** Owns a value in an instance, until `free` is called or this is collected. */
export class Handle {
  #pointer: number;
  readonly #free: () => void;

  constructor(
    readonly instance: Instance,
    readonly kind: "dictionary" | "stream" | "archive",
    pointer: number,
  ) {
    this.#pointer = pointer;
    // The registry keeps this function, which must not keep a retired instance.
    const owner = new WeakRef(instance);
    this.#free = () => owner.deref()?.call((wasm) => wasm[`${kind}_free`](pointer));
    finalizers.register(this, this.#free, this);
  }

  get pointer(): number {
    if (this.#pointer === 0) throw new TypeError(`the ${this.kind} is closed`);
    return this.#pointer;
  }

  free(): void {
    this.#pointer = 0;
    if (finalizers.unregister(this)) this.#free();
  }
}
