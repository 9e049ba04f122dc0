// Lets the decoder, which cannot wait, read a source that is asynchronous. A call that needs bytes
// that are not at hand fails, and runs again once they have been fetched.

import { view } from "./bytes.js";
import type { Host } from "./instance.js";
import { type Source, reading } from "./source.js";

/** The unit of fetching: about one chunk of a seekable archive, or the index of 500 blocks. */
export const PAGE = 4096;
/** Reads that are near one another share pages. The decoder caches what it decodes itself. */
const MAX_KEPT_PAGES = (16 << 20) / PAGE;

export class Pages {
  readonly #source: Source;
  /** By number, from the oldest. Those on their way are here too, so none is fetched twice. */
  readonly #kept = new Map<number, Promise<Uint8Array>>();

  constructor(source: Source) {
    this.#source = source;
  }

  /** Runs `call` until it has all the bytes that it reads. */
  async serve<T>(call: (host: Host) => T): Promise<T> {
    const atHand = new Map<number, Uint8Array>();
    for (;;) {
      let planned = { start: 0, end: 0 };
      let missing: { start: number; end: number } | undefined;
      const read = (offset: number, to: Uint8Array) => {
        for (let done = 0; done < to.length;) {
          const [start, skipped] = [offset + done, (offset + done) % PAGE];
          const bytes = atHand
            .get(Math.floor(start / PAGE))
            ?.subarray(skipped, skipped + to.length - done);
          if (!bytes) {
            missing = { start, end: offset + to.length };
            return false;
          }
          to.set(bytes, done);
          done += bytes.length;
        }
        return true;
      };
      try {
        return call({ read, plan: (start, end) => void (planned = { start, end }) });
      } catch (error) {
        if (!missing) throw error;
      }
      const end = missing.start < planned.start ? missing.end : Math.max(missing.end, planned.end);
      // The last page may be too short to hold the index.
      const first = Math.floor(
        Math.min(missing.start, Math.max(0, this.#source.size - PAGE)) / PAGE,
      );
      const pages = await Promise.all(this.#pages(first, Math.ceil(end / PAGE)));
      pages.forEach((page, index) => atHand.set(first + index, page));
    }
  }

  /** The pages from `first` up to `end`. Each run of those that are not kept takes one read. */
  #pages(first: number, end: number): Promise<Uint8Array>[] {
    const pages = [];
    for (let page = first; page < end; page++) {
      if (!this.#kept.has(page)) {
        let runEnd = page + 1;
        while (runEnd < end && !this.#kept.has(runEnd)) runEnd++;
        this.#fetch(page, runEnd);
      }
      pages.push(this.#kept.get(page)!);
    }
    for (const page of this.#kept.keys()) {
      if (this.#kept.size <= MAX_KEPT_PAGES) break;
      this.#kept.delete(page);
    }
    return pages;
  }

  #fetch(first: number, end: number): void {
    const length = Math.min(end * PAGE, this.#source.size) - first * PAGE;
    const run = reading(async () => {
      const bytes = view(await this.#source.read(first * PAGE, length));
      if (bytes.length !== length)
        throw new Error(`asked for ${length} bytes, and got ${bytes.length}`);
      return bytes;
    });
    for (let page = first; page < end; page++) {
      const start = (page - first) * PAGE;
      const copy = (bytes: Uint8Array) => bytes.slice(start, start + PAGE);
      const forget = (error: unknown) => {
        this.#kept.delete(page);
        throw error;
      };
      this.#kept.set(page, run.then(copy, forget));
    }
  }
}
