#include "vocoder.h"

#include <math.h>

#define HIGH_PASS_HZ 20.0f
#define KNEE 24000.0f     /* louder samples are bent, */
#define HEADROOM 8700.0f /* to approach KNEE + HEADROOM and never clip */

void vocoder_start(vocoder *v, const paluku_voice *voice) {
    excitation_start(&v->source, voice);
    mlsa_start(&v->filter, &voice->grid, voice->alpha, voice->info.spectrum_size);
    v->offset = 0, v->aimed = false;
}

void vocoder_aim(vocoder *v, const float *frame, float volume, uint32_t samples) {
    const float *log_f0 = frame + v->filter.size;
    mlsa_aim(&v->filter, frame, samples);
    excitation_aim(&v->source, *log_f0, log_f0 + 1, samples);
    v->volume = v->aimed ? v->volume_target : volume;
    v->volume_target = volume, v->volume_step = (volume - v->volume) / (float)samples;
    v->aimed = true;
}

KERNEL void vocoder_run_kernel(vocoder *v, int16_t *pcm, uint32_t count) {
    float signal[BLOCK_SAMPLES];
    excitation_run(&v->source, signal, count);
    mlsa_run(&v->filter, signal, count);

    const float leak = 2 * PI * HIGH_PASS_HZ / (float)v->source.voice->info.sample_rate;
    float offset = v->offset;
    for (uint32_t t = 0; t < count; t++) {
        const float x = signal[t];
        signal[t] = x - offset;
        offset = (1 - leak) * offset + leak * x;
    }
    v->offset = fabsf(offset) < 1e12f ? offset : 0;

    float volume = v->volume;
    for (uint32_t t = 0; t < count; t++, volume += v->volume_step) {
        float x = signal[t] * volume;
        if (!(fabsf(x) <= KNEE)) {
            const float excess = clamp(fabsf(x) - KNEE, 0, 1e9f);
            x = copysignf(KNEE + HEADROOM * excess / (HEADROOM + excess), x);
        }
        pcm[t] = (int16_t)((int32_t)(x + 32768.5f) - 32768);
    }
    v->volume = volume;
}
DISPATCHED(vocoder_run, (vocoder * v, int16_t *pcm, uint32_t count), (v, pcm, count))
