// Draws a spectrogram from left to right as the samples arrive, and starts over at the edge.

const SECONDS = 5; // across the canvas
const TOP_HZ = 8000;
const WINDOW_SECONDS = 0.008; // short enough to show formants, not harmonics
const ROWS = 128;
const [QUIET_DB, LOUD_DB] = [0, 62];
const [PAPER, INK] = [[255, 255, 255], [12, 32, 72]];

export class Spectrogram {
  #context;
  #column;
  #hop;
  #bases; // for each row, a windowed cosine and sine
  #samples = [];
  #last = 0;
  #x = 0;

  constructor(canvas, sampleRate) {
    canvas.height = ROWS;
    this.#context = canvas.getContext("2d");
    this.#column = this.#context.createImageData(1, ROWS);
    this.#hop = Math.round((SECONDS * sampleRate) / canvas.width);
    const length = Math.round(WINDOW_SECONDS * sampleRate);
    this.#bases = Array.from({ length: ROWS }, (_, row) => {
      const hz = TOP_HZ * (1 - (row + 0.5) / ROWS);
      const gain = hz < sampleRate / 2 ? 4 / length : 0;
      const step = (2 * Math.PI * hz) / sampleRate;
      const hann = (i) => gain * Math.sin((Math.PI * (i + 0.5)) / length) ** 2;
      const basis = (wave) => Float32Array.from({ length }, (_, i) => hann(i) * wave(step * i));
      return [basis(Math.cos), basis(Math.sin)];
    });
  }

  clear() {
    const { width, height } = this.#context.canvas;
    this.#context.clearRect(0, 0, width, height);
    this.#samples = [];
    this.#x = this.#last = 0;
  }

  add(pcm) {
    for (const sample of pcm) {
      this.#samples.push(sample - 0.9 * this.#last); // lifts the weak high frequencies
      this.#last = sample;
    }
    while (this.#samples.length >= Math.max(this.#bases[0][0].length, this.#hop)) {
      this.#drawColumn();
      this.#samples.splice(0, this.#hop);
    }
  }

  #drawColumn() {
    this.#bases.forEach(([cosine, sine], row) => {
      let [real, imaginary] = [0, 0];
      for (let i = 0; i < cosine.length; i++) {
        real += cosine[i] * this.#samples[i];
        imaginary += sine[i] * this.#samples[i];
      }
      const decibels = 10 * Math.log10(real * real + imaginary * imaginary + 1e-9);
      const ink = Math.min(1, Math.max(0, (decibels - QUIET_DB) / (LOUD_DB - QUIET_DB)));
      const colour = PAPER.map((paper, channel) => paper + ink * (INK[channel] - paper));
      this.#column.data.set([...colour, 255], 4 * row);
    });
    this.#context.clearRect(this.#x, 0, 12, ROWS); // a gap between the new and the old
    this.#context.putImageData(this.#column, this.#x, 0);
    this.#x = (this.#x + 1) % this.#context.canvas.width;
  }
}
