"""A second judge for quality.py: word errors as openai/whisper-base hears them.

    python benchmarks/whisper_judge.py SENTENCES.txt FOLDER...

It needs torch, transformers, soundfile, soxr and jiwer. Whisper has a language model and writes
digits, so both texts go through its own English normaliser.
"""

import sys
from pathlib import Path

import jiwer
import soundfile
import soxr
import torch
from transformers import WhisperForConditionalGeneration, WhisperProcessor, logging

MODEL, RATE = "openai/whisper-base", 16_000


def main(sentences: str, *folders: str) -> None:
    logging.set_verbosity_error()
    processor = WhisperProcessor.from_pretrained(MODEL)
    model = WhisperForConditionalGeneration.from_pretrained(MODEL).eval()
    normalise = processor.tokenizer.normalize
    wanted = [normalise(line) for line in Path(sentences).read_text("utf-8").splitlines()]
    for folder in folders:
        heard = []
        for number in range(len(wanted)):
            samples, rate = soundfile.read(Path(folder, f"{number:04}.wav"), dtype="float32")
            inputs = processor(
                soxr.resample(samples, rate, RATE), sampling_rate=RATE, return_tensors="pt"
            )
            with torch.inference_mode():
                tokens = model.generate(inputs.input_features, language="en", max_new_tokens=40)
            heard.append(normalise(processor.decode(tokens[0], skip_special_tokens=True)))
        print(f"{Path(folder).name}\twer={100 * jiwer.wer(wanted, heard):.1f}", flush=True)


if __name__ == "__main__":
    main(*sys.argv[1:])
