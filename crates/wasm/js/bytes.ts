/** Any buffer, or any view of one, such as a `Uint8Array` or Node's `Buffer`. */
export type Bytes = ArrayBufferLike | ArrayBufferView;

/** @internal The same bytes, not copied. */
export function view(bytes: Bytes): Uint8Array {
  if (ArrayBuffer.isView(bytes)) {
    return new Uint8Array(bytes.buffer, bytes.byteOffset, bytes.byteLength);
  }
  // Unlike `instanceof`, this also knows the buffers of another frame.
  if (Object.prototype.toString.call(bytes).endsWith("ArrayBuffer]")) return new Uint8Array(bytes);
  throw new TypeError("expected bytes, such as a Uint8Array or an ArrayBuffer");
}

/** @internal Returns `value`, if it is a number of bytes or `Infinity`. */
export function count(name: string, value: number): number {
  if ((Number.isSafeInteger(value) && value >= 0) || value === Infinity) return value;
  throw new RangeError(
    `${name} is ${String(value)}, and must be a whole number that is not negative`,
  );
}
