import { type Bytes, view } from "./bytes.js";
import { reader } from "./instance.js";
import { current, init } from "./load.js";
import { type Options, settings } from "./options.js";

/** Decodes a whole archive, or several joined end to end, on the calling thread. */
export async function decompress(
  archive: Bytes,
  options: Options = {},
): Promise<Uint8Array<ArrayBuffer>> {
  await init();
  return decompressSync(archive, options);
}

/** Like `decompress`, once `init` has finished. */
export function decompressSync(archive: Bytes, options: Options = {}): Uint8Array<ArrayBuffer> {
  const [input, instance] = [view(archive), current()];
  const args = settings(options)(instance);
  let [output, done] = [new Uint8Array(), 0];
  instance.call((wasm) => wasm.decompress(input.length, ...args), {
    ...reader(input),
    plan: (_, length) => void (output = new Uint8Array(length)),
    write(block) {
      output.set(block, done);
      done += block.length;
    },
  });
  return output;
}
