import { type Bytes, view } from "./bytes.js";
import { Handle, type Instance, reader } from "./instance.js";
import { current, init } from "./load.js";

/** A dictionary, prepared once for any number of archives. */
export class Dictionary {
  readonly #bytes: Uint8Array;
  readonly #handles = new WeakMap<Instance, Handle>();

  private constructor(bytes: Uint8Array) {
    this.#bytes = bytes;
  }

  /** Copies and checks a file from `lzk --train`, or any other that `lzk -D` was given. */
  static async from(bytes: Bytes): Promise<Dictionary> {
    const dictionary = new Dictionary(view(bytes).slice());
    await init();
    dictionary.pointerIn(current());
    return dictionary;
  }

  /** @internal */
  pointerIn(instance: Instance): number {
    let handle = this.#handles.get(instance);
    if (!handle) {
      const bytes = this.#bytes;
      const pointer = instance.call((wasm) => wasm.dictionary_new(bytes.length), reader(bytes));
      this.#handles.set(instance, (handle = new Handle(instance, "dictionary", pointer)));
    }
    return handle.pointer;
  }
}
