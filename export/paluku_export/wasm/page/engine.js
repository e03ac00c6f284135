// The synthesizer itself. It is synchronous and needs nothing of its host but WebAssembly, so it
// runs in Node, in a worker and in an AudioWorklet.

const [VOICE, LEXICON, TEXT, PCM] = [0, 1, 2, 3];

export class Engine {
  #wasm;
  #prosody = { rate: 1, pitch: 0, pitchRange: 1, volume: 1 };

  /** `files` is what `loadFiles` of paluku.js gives. */
  constructor({ engine, voice, lexicon }) {
    this.#wasm = new WebAssembly.Instance(new WebAssembly.Module(engine), { Math }).exports;
    for (const [buffer, file] of [[VOICE, voice], [LEXICON, lexicon]]) {
      const room = this.#bytes(buffer);
      if (file.length !== room.length) throw new Error("the files are not all of one export");
      room.set(file);
    }
    this.#checked(this.#wasm.open());
    this.sampleRate = this.#wasm.sampleRate();
  }

  /** Starts on a string or on UTF-8 bytes. Returns how many characters cannot be read. */
  say(text, { pronounced = false } = {}) {
    const bytes = typeof text === "string" ? new TextEncoder().encode(text) : text;
    if (!(bytes instanceof Uint8Array)) throw new TypeError("the text must be a string");
    const room = this.#bytes(TEXT);
    if (bytes.length > room.length) {
      throw new RangeError(`the text is over the limit of ${room.length} bytes`);
    }
    if (!pronounced && bytes.length && !this.#wasm.bufferBytes(LEXICON)) {
      throw new Error("this voice takes only the output of `paluku text --show pronounced`");
    }
    for (let i = 0; i < bytes.length; i++) room[i] = bytes[i] || 32; // NUL would end the text
    return this.#checked(this.#wasm.say(bytes.length, pronounced));
  }

  /** Fills an Int16Array and returns the count: less than its length only at the end. */
  read(pcm) {
    const room = this.#bytes(PCM);
    const block = new Int16Array(room.buffer, room.byteOffset, room.length / 2);
    let written = 0;
    while (written < pcm.length) {
      const count = this.#wasm.read(Math.min(block.length, pcm.length - written));
      if (count <= 0) return written || this.#checked(count);
      pcm.set(block.subarray(0, count), written);
      written += count;
    }
    return written;
  }

  /** Changes any of rate, pitch, pitchRange and volume, from the next phone on. */
  setProsody(changes) {
    const unknown = Object.keys(changes).find((name) => !(name in this.#prosody));
    if (unknown) throw new TypeError(`there is no setting "${unknown}"`);
    const next = { ...this.#prosody, ...changes };
    if (this.#wasm.setProsody(next.rate, next.pitch, next.pitchRange, next.volume) < 0) {
      throw new RangeError("rate is 0.1 to 10, pitch -24 to 24, pitchRange and volume 0 to 4");
    }
    this.#prosody = next;
  }

  #bytes(buffer) {
    const { memory, bufferAddress, bufferBytes } = this.#wasm;
    return new Uint8Array(memory.buffer, bufferAddress(buffer), bufferBytes(buffer));
  }

  #checked(result) {
    if (result >= 0) return result;
    const text = new Uint8Array(this.#wasm.memory.buffer, this.#wasm.errorText(result));
    throw new Error(String.fromCharCode(...text.subarray(0, text.indexOf(0))));
  }
}
