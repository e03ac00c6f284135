#include "waveform.h"

#include <math.h>
#include <string.h>

/* Fading between two unrelated waveforms keeps two thirds of their power. */
#define FADED_NOISE_POWER (2.0f / 3)

/* A random phase is one of twelve; the sine is the cosine three places back. */
static const float COSINES[15] = {0,  0.5f,    0.866f, 1, 0.866f, 0.5f,   0, -0.5f,
                                  -0.866f, -1, -0.866f, -0.5f, 0, 0.5f, 0.866f};

void waveform_start(waveform_source *source, const paluku_voice *voice) {
    memset(source, 0, sizeof *source);
    source->voice = voice;
}

/* The magnitudes of the first `count` harmonics, scaled to give `power`. */
KERNEL void find_magnitudes(const paluku_voice *voice, const float *components, uint32_t count,
                            float power, float *restrict magnitudes) {
    memcpy(magnitudes, voice->waveform_basis, count * sizeof *magnitudes);
    for (uint32_t i = 0; i < voice->streams[NOISE].size; i++) {
        const float *direction = voice->waveform_basis + (i + 1) * voice->harmonics;
        for (uint32_t k = 0; k < count; k++) magnitudes[k] += components[i] * direction[k];
    }
    float squares = 1e-12f;
    for (uint32_t k = 0; k < count; k++) {
        magnitudes[k] = clamp(magnitudes[k], 0, 1e6f);
        squares += magnitudes[k] * magnitudes[k];
    }
    const float scale = sqrtf(2 * power / squares);
    for (uint32_t k = 0; k < count; k++) magnitudes[k] *= scale;
}

KERNEL void waveform_aim_kernel(waveform_source *source, float log_f0, const float *components,
                                uint32_t samples) {
    const paluku_voice *voice = source->voice;
    const bool voiced = log_f0 != 0;
    /* Unvoiced frames have the longest period, whose harmonics just fill the table. */
    const float target = voiced ? excitation_cycles(voice, log_f0) : 0.5f / (float)(voice->harmonics + 1);
    const uint32_t count = (uint32_t)clamp(0.499f / target, 1, (float)voice->harmonics);
    /* Pitch glides only between voiced frames; at an edge, the voiced side's holds. */
    if (!source->voiced) source->cycles_per_sample = target;
    source->cycles_step = voiced ? (target - source->cycles_per_sample) / (float)samples : 0;
    source->voiced = voiced;

    memcpy(source->from, source->to, sizeof source->from);
    memset(source->to, 0, sizeof source->to);
    source->from_count = source->to_count, source->to_count = count;
    source->progress = 0, source->progress_step = 1 / (float)samples;

    float magnitudes[MAX_HARMONICS];
    find_magnitudes(voice, components, count, voiced ? 1 : 1 / FADED_NOISE_POWER, magnitudes);
    for (uint32_t k = 0; k < count; k++) {
        source->random = source->random * 1664525u + 1013904223u;
        const float *random = COSINES + (source->random >> 16) * 12 / 65536;
        source->to[k][0] = magnitudes[k] * (voiced ? voice->default_phasors[2 * k] : random[3]);
        source->to[k][1] = magnitudes[k] * (voiced ? voice->default_phasors[2 * k + 1] : random[0]);
    }
}
DISPATCHED(waveform_aim, (waveform_source * source, float log_f0, const float *components, uint32_t samples),
           (source, log_f0, components, samples))

/* The phase track as exp(j phi): each sample turns it by the pitch, which itself turns evenly. */
KERNEL void trace_phase(waveform_source *source, uint32_t count, float *real, float *imaginary) {
    const float cycles = source->cycles_per_sample, step = source->cycles_step, n = (float)count;
    float x = cosf(2 * PI * source->phase), y = sinf(2 * PI * source->phase);
    float turn_x = cosf(2 * PI * cycles), turn_y = sinf(2 * PI * cycles);
    const float glide_x = cosf(2 * PI * step), glide_y = sinf(2 * PI * step);
    for (uint32_t t = 0; t < VECTORS(count) * LANES; t++) {
        const float last_turn_x = turn_x, last_x = x;
        turn_x = turn_x * glide_x - turn_y * glide_y, turn_y = turn_y * glide_x + last_turn_x * glide_y;
        real[t] = x = x * turn_x - y * turn_y, imaginary[t] = y = y * turn_x + last_x * turn_y;
    }
    const float phase = source->phase + n * cycles + n * (n + 1) / 2 * step;
    source->phase = phase - (float)(int32_t)phase, source->cycles_per_sample += n * step;
}

KERNEL void waveform_run_kernel(waveform_source *source, float *out, uint32_t count) {
    float real[BLOCK_SAMPLES], imaginary[BLOCK_SAMPLES];
    trace_phase(source, count, real, imaginary);
    const uint32_t harmonics = source->from_count > source->to_count ? source->from_count : source->to_count;
    for (uint32_t t = 0; t < count; t += LANES) {
        const vector x = *(vector *)(real + t), y = *(vector *)(imaginary + t);
        vector share = SPLAT(0.0f), sum_x = share, sum_y = share;
        for (uint32_t i = 0; i < LANES; i++)
            LANE(share, i) = source->progress + source->progress_step * (float)(t + i + 1);
        const vector rest = 1.0f - share;
        for (uint32_t k = harmonics; k-- > 0;) { /* Horner's rule in exp(j phi) */
            const vector c_x = rest * source->from[k][0] + share * source->to[k][0];
            const vector c_y = rest * source->from[k][1] + share * source->to[k][1];
            const vector next_x = c_x + sum_x * x - sum_y * y;
            sum_y = c_y + sum_x * y + sum_y * x, sum_x = next_x;
        }
        *(vector *)(out + t) = sum_x * x - sum_y * y;
    }
    source->progress += source->progress_step * (float)count;
}
DISPATCHED(waveform_run, (waveform_source * source, float *out, uint32_t count), (source, out, count))
