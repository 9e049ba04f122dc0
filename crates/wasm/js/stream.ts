import { type Bytes, view } from "./bytes.js";
import { Handle, reader } from "./instance.js";
import { current, init } from "./load.js";
import { type Options, settings } from "./options.js";

/**
 * A transform stream that decodes an archive, as `DecompressionStream` does gzip. Each chunk that
 * it gives is a checked block, and is decoded only when the reader asks for it.
 */
export class LzkDecompressionStream {
  readonly writable: WritableStream<Bytes>;
  readonly readable: ReadableStream<Uint8Array<ArrayBuffer>>;

  constructor(options: Options = {}) {
    const settingsIn = settings(options);
    let stream: Handle | undefined;

    // One chunk can stand for gigabytes, and a TransformStream could not pause within it. So this
    // one only hands each chunk to the decoder, and says that it has.
    const feeder = new TransformStream<Bytes, undefined>({
      transform(chunk, controller) {
        const [input, { instance, pointer }] = [view(chunk), stream!];
        instance.call((wasm) => wasm.stream_feed(pointer, input.length), reader(input));
        controller.enqueue(undefined);
      },
    });
    const fed = feeder.readable.getReader();
    const stop = (reason?: unknown) => {
      stream?.free();
      // It fails if the writer has failed first.
      return fed.cancel(reason).catch(() => {});
    };

    async function nextBlock(): Promise<Uint8Array<ArrayBuffer> | undefined> {
      if (!stream) {
        await init();
        const instance = current();
        const args = settingsIn(instance);
        stream = new Handle(
          instance,
          "stream",
          instance.call((wasm) => wasm.stream_new(...args)),
        );
      }
      for (let isLast = false; ; isLast = (await fed.read()).done) {
        const { instance, pointer } = stream;
        if (isLast) return void instance.call((wasm) => wasm.stream_finish(pointer));
        let block = new Uint8Array();
        instance.call((wasm) => wasm.stream_next(pointer), {
          write: (it) => void (block = it.slice()),
        });
        if (block.length > 0) return block;
      }
    }

    this.writable = feeder.writable;
    this.readable = new ReadableStream(
      {
        async pull(controller) {
          try {
            const block = await nextBlock();
            if (block) return controller.enqueue(block);
            controller.close();
            await stop();
          } catch (error) {
            await stop(error);
            throw error;
          }
        },
        cancel: stop,
      },
      { highWaterMark: 0 },
    );
  }
}
