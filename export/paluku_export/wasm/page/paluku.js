// Paluku for JavaScript: `Speaker` plays in a browser, and `Engine` makes samples anywhere.

import { Engine } from "./engine.js";

export { Engine };

async function readFile(name) {
  const url = new URL(name, import.meta.url);
  if (url.protocol === "file:") return (await import("node:fs/promises")).readFile(url);
  const response = await fetch(url);
  if (!response.ok) throw new Error(`${name}: the server answered ${response.status}`);
  return new Uint8Array(await response.arrayBuffer());
}

/** Reads the engine, the voice and the lexicon that lie beside this module. */
export async function loadFiles() {
  const about = JSON.parse(new TextDecoder().decode(await readFile("voice.json")));
  const [engine, voice, lexicon] = await Promise.all([
    readFile("engine.wasm"),
    readFile("voice.paluku"),
    about.english ? readFile("en.lexicon") : new Uint8Array(),
  ]);
  return { about, engine, voice, lexicon };
}

export class Speaker {
  /** If set, it is called with each Int16Array of samples as that is played. */
  onaudio = null;
  #context;
  #node;
  #checker; // an engine on this thread, so that bad arguments throw where they were given
  #requests = new Map();
  #lastId = 0;

  static async load() {
    if (!globalThis.AudioWorkletNode) {
      throw new Error("sound needs a browser, and a page served by HTTPS or from localhost");
    }
    const files = await loadFiles();
    const checker = new Engine(files);
    const context = new AudioContext({ sampleRate: checker.sampleRate });
    await context.audioWorklet.addModule(new URL("worklet.js", import.meta.url));
    return new Speaker(files, checker, context);
  }

  /** Use `Speaker.load`. */
  constructor(files, checker, context) {
    this.about = files.about;
    this.sampleRate = checker.sampleRate;
    this.#checker = checker;
    this.#context = context;
    const options = { numberOfInputs: 0, outputChannelCount: [1], processorOptions: files };
    this.#node = new AudioWorkletNode(context, "paluku", options);
    this.#node.port.onmessage = ({ data }) => this.#receive(data);
    this.#node.onprocessorerror = () => this.#settleAll({ error: "the audio thread failed" });
    this.#node.connect(context.destination);
  }

  /**
   * Speaks at once, in place of whatever was being said. Browsers allow that only after a click
   * or a key press. Resolves to {stopped, unreadable} when the speech ends.
   */
  async say(text, { pronounced = false } = {}) {
    if (this.#context.state === "closed") throw new Error("the speaker is closed");
    if (typeof text !== "string") throw new TypeError("the text must be a string");
    const bytes = new TextEncoder().encode(text);
    this.#checker.say(bytes, { pronounced });
    const id = ++this.#lastId;
    this.#node.port.postMessage({ id, text: bytes, pronounced });
    this.#context.resume();
    return new Promise((resolve, reject) => this.#requests.set(id, { resolve, reject }));
  }

  stop() {
    this.#node.port.postMessage({ id: ++this.#lastId, text: new Uint8Array() });
  }

  /** As `Engine.setProsody`. It also changes the speech that is playing. */
  setProsody(changes) {
    this.#checker.setProsody(changes);
    this.#node.port.postMessage({ prosody: changes });
  }

  /** Gives up the sound device. */
  async close() {
    this.#settleAll({ stopped: true, unreadable: 0 });
    if (this.#context.state !== "closed") await this.#context.close();
  }

  #receive({ id, pcm, error, stopped, unreadable }) {
    if (pcm) {
      if (id === this.#lastId) this.onaudio?.(pcm);
      return;
    }
    const request = this.#requests.get(id);
    this.#requests.delete(id);
    if (error) request?.reject(new Error(error));
    else request?.resolve({ stopped, unreadable });
  }

  #settleAll(outcome) {
    for (const id of [...this.#requests.keys()]) this.#receive({ id, ...outcome });
  }
}
