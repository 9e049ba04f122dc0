import { type Bytes, count, view } from "./bytes.js";
import { LzkError } from "./error.js";

/** An archive that can be read at any offset. It must not change while it is open. */
export interface Source {
  /** The length of the archive. */
  readonly size: number;
  /** Gives exactly `length` bytes, which all lie within `size`. Calls may overlap in time. */
  read(offset: number, length: number): Bytes | Promise<Bytes>;
}

/** @internal */
export function localSource(input: Source | Blob | Bytes): Source {
  if (input instanceof Blob) {
    return { size: input.size, read: (at, length) => input.slice(at, at + length).arrayBuffer() };
  }
  if (typeof (input as Source | undefined)?.read === "function") {
    count("the source's size", (input as Source).size);
    return input as Source;
  }
  const bytes = view(input as Bytes);
  return { size: bytes.length, read: (at, length) => bytes.subarray(at, at + length) };
}

/** @internal Gives any failure of a source the code READ, and keeps it as the cause. */
export async function reading<T>(work: () => T | Promise<T>): Promise<T> {
  try {
    return await work();
  } catch (cause) {
    if (cause instanceof LzkError) throw cause;
    const message = cause instanceof Error ? cause.message : String(cause);
    throw new LzkError("READ", `cannot read: ${message}`, { cause });
  }
}
