import { count } from "./bytes.js";
import { Dictionary } from "./dictionary.js";
import type { Instance } from "./instance.js";

/** How to decode. */
export interface Options {
  /** For archives that were written with `lzk -D`. */
  dictionary?: Dictionary | undefined;
  /** Refuses an original of more bytes than this, before taking room for them. */
  maxOutput?: number | undefined;
  /** Refuses a block that needs more bytes of memory than this. */
  maxMemory?: number | undefined;
}

/** @internal Checks the options, and returns them as the arguments that an instance takes. */
export function settings(options: Options): (instance: Instance) => [number, number, number] {
  const { dictionary, maxOutput = Infinity, maxMemory = Infinity } = options;
  if (dictionary !== undefined && !(dictionary instanceof Dictionary)) {
    throw new TypeError("the dictionary must come from Dictionary.from(bytes)");
  }
  const limits = [count("maxOutput", maxOutput), count("maxMemory", maxMemory)] as const;
  return (instance) => [dictionary?.pointerIn(instance) ?? 0, ...limits];
}
