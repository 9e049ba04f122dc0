import { Archive, LzkDecompressionStream } from "lzkit";

const [form, status, text] = ["form", "[role=status]", "pre"].map((it) =>
  document.querySelector(it),
);
const number = (value) => value.toLocaleString("en");
let latest;

const actions = {
  async range(url, offset, length, signal) {
    const archive = await Archive.open(url, { request: { signal } });
    try {
      const bytes = await archive.read(offset, length);
      return [bytes, `Read ${number(bytes.length)} of ${number(archive.size)} bytes.`];
    } finally {
      archive.close();
    }
  },

  async whole(url, offset, length, signal) {
    const response = await fetch(url, { signal });
    if (!response.ok) throw new Error(`the server answered ${response.status}`);
    const decoded = response.body.pipeThrough(new LzkDecompressionStream({ maxOutput: 2 ** 30 }));
    const blocks = [];
    await decoded.pipeTo(new WritableStream({ write: (block) => void blocks.push(block) }));
    const original = new Blob(blocks);
    const bytes = await original.slice(offset, offset + length).arrayBuffer();
    return [bytes, `Decoded all ${number(original.size)} bytes.`];
  },
};

// What an archive or an error says is only ever set as text.
function show(message, content = "", hasFailed = false) {
  [status.textContent, text.textContent] = [message, content];
  status.classList.toggle("failed", hasFailed);
}

form.addEventListener("submit", async (event) => {
  event.preventDefault();
  latest?.abort();
  const { signal } = (latest = new AbortController());
  const { url, offset, bytes } = form.elements;
  show("Reading…");
  try {
    const action = actions[event.submitter.value];
    const [content, message] = await action(
      url.value,
      offset.valueAsNumber,
      bytes.valueAsNumber,
      signal,
    );
    if (!signal.aborted) show(message, new TextDecoder().decode(content));
  } catch (error) {
    if (!signal.aborted) show(`${url.value}: ${error.message}`, "", true);
  }
});
