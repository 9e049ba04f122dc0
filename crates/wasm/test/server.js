// A loopback server of files, which logs what it sends.

import { once } from "node:events";
import { readFile } from "node:fs/promises";
import { createServer } from "node:http";
import { extname, join } from "node:path";

const TYPES = { ".html": "text/html", ".js": "text/javascript", ".wasm": "application/wasm" };

/**
 * Serves the buffers of the map `files`, and else the folder `root`. Its `settings` can change at
 * any time: `ignoresRange`, and `headers` to add.
 */
export async function serve(root, files = new Map()) {
  const [log, settings] = [[], {}];
  const server = createServer(async (request, response) => {
    const path = new URL(request.url, "http://localhost").pathname;
    const file = files.get(path) ?? (await readFile(join(root, path)).catch(() => {}));
    if (!file) return response.writeHead(404).end();
    const headers = {
      "Content-Type": TYPES[extname(path)] ?? "application/octet-stream",
      ...settings.headers,
    };
    const range = !settings.ignoresRange && /^bytes=(\d+)-(\d+)$/.exec(request.headers.range);
    const body = range ? file.subarray(Number(range[1]), Number(range[2]) + 1) : file;
    if (range && body.length === 0) return response.writeHead(416).end();
    if (range)
      headers["Content-Range"] =
        `bytes ${range[1]}-${Number(range[1]) + body.length - 1}/${file.length}`;
    log.push({ path, headers: request.headers, bytes: request.method === "GET" ? body.length : 0 });
    response.writeHead(range ? 206 : 200, { ...headers, "Content-Length": body.length }).end(body);
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  const close = () => server.close().closeAllConnections();
  return { url: `http://127.0.0.1:${server.address().port}`, files, log, settings, close };
}
