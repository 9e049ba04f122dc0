// An archive on a server, read by range requests (RFC 9110, section 14).

import { LzkError } from "./error.js";
import { PAGE } from "./pages.js";
import { type Source, localSource } from "./source.js";

/** Asks for the first page, whose answer also tells the size. */
export async function httpSource(
  url: string | URL,
  init: RequestInit,
  maxMemory: number,
): Promise<Source> {
  async function request(offset: number, length: number): Promise<Response> {
    const headers = new Headers(init.headers);
    // A range of this form needs no CORS preflight, unlike one from the end.
    headers.set("Range", `bytes=${offset}-${offset + length - 1}`);
    return fetch(url, { ...init, headers });
  }

  const first = await request(0, PAGE);
  // Only an empty file has no first byte.
  if (first.status === 416) return first.arrayBuffer().then(() => localSource(new Uint8Array()));
  if (first.status === 200) return localSource(await download(first, maxMemory));
  const firstPage = await body(first, 0, first);
  const size = contentRange(first)?.size ?? (await sizeByHead(url, init));

  let whole: Promise<Source> | undefined;
  return {
    size,
    async read(offset, length) {
      if (offset + length <= firstPage.byteLength) return firstPage.slice(offset, offset + length);
      if (!whole) {
        const response = await request(offset, length);
        if (response.status !== 200) return body(response, offset, first);
        // A cache may ignore Range on a miss.
        if (whole) await response.body?.cancel();
        else if (hasChanged(response, first)) return refuse(response, CHANGED);
        whole ??= download(response, maxMemory).then(localSource, (error) => {
          whole = undefined;
          throw error;
        });
      }
      return (await whole).read(offset, length);
    },
  };
}

const CHANGED = "the archive has changed on the server";

/** The bytes of a response that should start at `offset` of the same file as the `first`. */
async function body(response: Response, offset: number, first: Response): Promise<ArrayBuffer> {
  if (response.status !== 206) return refuse(response, `the server answered ${response.status}`);
  const range = contentRange(response);
  if (hasChanged(response, first) || range?.size !== contentRange(first)?.size) {
    return refuse(response, CHANGED);
  }
  if (range && range.start !== offset) return refuse(response, "the server sent another range");
  return response.arrayBuffer();
}

function hasChanged(response: Response, first: Response): boolean {
  // A proxy may mark the same tag as weak.
  const tag = ({ headers }: Response) => headers.get("ETag")?.replace(/^W\//, "");
  return tag(response) !== tag(first);
}

/** Another origin may hide this header. */
function contentRange(response: Response): { start: number; size: number } | undefined {
  const match = /^bytes (\d+)-\d+\/(\d+)$/.exec(response.headers.get("Content-Range") ?? "");
  return match ? { start: Number(match[1]), size: Number(match[2]) } : undefined;
}

async function sizeByHead(url: string | URL, init: RequestInit): Promise<number> {
  const response = await fetch(url, { ...init, method: "HEAD" });
  const size = response.headers.get("Content-Length");
  return response.ok && size ? Number(size) : refuse(response, "the server does not tell the size");
}

/** All of the archive, from a server that ignores Range. */
function download(response: Response, maxMemory: number): Promise<Blob> {
  let size = 0;
  let refusal: LzkError | undefined;
  const counter = new TransformStream<Uint8Array, Uint8Array>({
    transform(chunk, controller) {
      if ((size += chunk.length) <= maxMemory) return controller.enqueue(chunk);
      const message = `the server ignores Range, and the archive has more than ${maxMemory} bytes`;
      throw (refusal = new LzkError("MEMORY_LIMIT", message));
    },
  });
  // Browsers replace the error of a body by their own.
  return new Response(response.body?.pipeThrough(counter)).blob().catch((error) => {
    throw refusal ?? error;
  });
}

async function refuse(response: Response, message: string): Promise<never> {
  await response.body?.cancel();
  throw new Error(message);
}
