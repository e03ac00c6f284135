// Speaks in Node, with no Python, as raw 16-bit PCM on standard output:
//     paluku export wasm -v en -o site
//     node examples/browser/say.mjs site "Hello from Node." | aplay -f S16_LE -r 16000
import { once } from "node:events";
import { pathToFileURL } from "node:url";

const [folder, text] = process.argv.slice(2);
const { Engine, loadFiles } = await import(pathToFileURL(`${folder}/paluku.js`));
const engine = new Engine(await loadFiles());
engine.say(text, { pronounced: text.startsWith("/") });
for (;;) {
  const pcm = new Int16Array(4096);
  const count = engine.read(pcm);
  if (!count) break;
  if (!process.stdout.write(Buffer.from(pcm.buffer, 0, 2 * count))) await once(process.stdout, "drain");
}
