/** The kind of a failure. Later versions may add more. */
export type ErrorCode =
  | "NOT_AN_ARCHIVE"
  | "TRUNCATED"
  | "DAMAGED"
  | "UNSUPPORTED"
  | "DICTIONARY"
  | "OUTPUT_LIMIT"
  | "MEMORY_LIMIT"
  | "OUT_OF_MEMORY"
  | "READ";

/** Why an archive cannot be decoded. The message names the cause, and may change. */
export class LzkError extends Error {
  override readonly name = "LzkError";

  constructor(
    readonly code: ErrorCode,
    message: string,
    options?: ErrorOptions,
  ) {
    super(message, options);
  }
}
