import { type Bytes, count } from "./bytes.js";
import { httpSource } from "./http.js";
import { Handle } from "./instance.js";
import { current, init } from "./load.js";
import { type Options, settings } from "./options.js";
import { Pages } from "./pages.js";
import { type Source, localSource, reading } from "./source.js";

/** How to open an archive. `maxOutput` applies to all of its original. */
export interface ArchiveOptions extends Options {
  /** What to pass to `fetch`, such as headers, credentials or a signal. */
  request?: RequestInit | undefined;
}

/** An archive that is open for reading at any offset of its original. Reads may overlap in time. */
export class Archive {
  /** The length of the original. */
  readonly size: number;
  readonly #handle: Handle;
  readonly #pages: Pages;

  private constructor(handle: Handle, pages: Pages) {
    this.size = handle.instance.call((wasm) => wasm.archive_size(handle.pointer));
    this.#handle = handle;
    this.#pages = pages;
  }

  /** Reads the index of the archive at a URL, in a `Blob` or `File`, in memory, or behind a `Source`. */
  static async open(
    input: string | URL | Blob | Bytes | Source,
    options: ArchiveOptions = {},
  ): Promise<Archive> {
    const { request = {}, maxMemory = Infinity } = options;
    const settingsIn = settings(options);
    const isUrl = typeof input === "string" || input instanceof URL;
    const opening = isUrl
      ? reading(() => httpSource(input, request, maxMemory))
      : localSource(input);
    const [source] = await Promise.all([opening, init()]);
    const [instance, pages] = [current(), new Pages(source)];
    const pointer = await pages.serve((host) => {
      const args = settingsIn(instance);
      return instance.call((wasm) => wasm.archive_open(source.size, ...args), host);
    });
    return new Archive(new Handle(instance, "archive", pointer), pages);
  }

  /** The `length` bytes of the original from `offset` on, or fewer if it ends first. */
  async read(offset: number, length: number): Promise<Uint8Array<ArrayBuffer>> {
    if (count("offset", offset) > this.size) {
      throw new RangeError(
        `offset ${offset} is beyond the end: the original has ${this.size} bytes`,
      );
    }
    const output = new Uint8Array(Math.min(count("length", length), this.size - offset));
    let done = 0;
    const write = (bytes: Uint8Array) => {
      output.set(bytes, done);
      done += bytes.length;
    };
    do {
      await this.#pages.serve((host) => {
        const { instance, pointer } = this.#handle;
        const left = Math.min(output.length - done, 2 ** 30);
        instance.call((wasm) => wasm.archive_read(pointer, offset + done, left), {
          ...host,
          write,
        });
      });
    } while (done < output.length);
    return output;
  }

  /** Frees its decoded blocks now, and not when it is collected. Reads then fail. */
  close(): void {
    this.#handle.free();
  }
}
