// Runs the engine on the audio thread, so a busy page cannot make it stutter and nothing is
// queued that a stop or a new rate would have to wait for.

import { Engine } from "./engine.js";

class Processor extends AudioWorkletProcessor {
  #engine;
  #pcm = new Int16Array(128);
  #fading = new Int16Array(0); // the last of a speech that was cut short
  #speech = null; // the number of the request being spoken
  #unreadable = 0;

  constructor({ processorOptions: files }) {
    super();
    this.#engine = new Engine(files);
    this.port.onmessage = ({ data }) => {
      if (data.prosody) this.#engine.setProsody(data.prosody);
      else this.#say(data);
    };
  }

  #say({ id, text, pronounced }) {
    if (this.#speech !== null) {
      this.#fading = this.#pcm.slice(0, this.#read());
      this.#finish({ stopped: true });
    }
    this.#unreadable = this.#engine.say(text, { pronounced });
    this.#speech = id;
  }

  #read() {
    try {
      return this.#engine.read(this.#pcm);
    } catch (error) {
      this.#finish({ error: error.message });
      return 0;
    }
  }

  #finish(outcome) {
    if (this.#speech === null) return;
    this.port.postMessage({ id: this.#speech, unreadable: this.#unreadable, ...outcome });
    this.#speech = null;
  }

  process(inputs, [[output]]) {
    if (this.#pcm.length !== output.length) this.#pcm = new Int16Array(output.length);
    const count = this.#speech === null ? 0 : this.#read();
    for (let i = 0; i < output.length; i++) {
      const old = i < this.#fading.length ? this.#fading[i] * (1 - i / this.#fading.length) : 0;
      output[i] = ((i < count ? this.#pcm[i] : 0) + old) / 32768;
    }
    if (this.#fading.length) this.#fading = new Int16Array(0);
    if (count) this.port.postMessage({ id: this.#speech, pcm: this.#pcm.slice(0, count) });
    else this.#finish({ stopped: false });
    return true;
  }
}

registerProcessor("paluku", Processor);
