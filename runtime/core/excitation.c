#include "excitation.h"

#include <math.h>
#include <string.h>

#define LOWEST_F0_HZ 20.0f
#define HIGHEST_F0_HZ 2000.0f

void excitation_start(excitation *source, const paluku_voice *voice) {
    memset(source, 0, sizeof *source);
    source->voice = voice;
    source->pulse_filter[0] = 1; /* all there is to pulse-or-noise */
}

/* Each band's parameter is the log of the noise's share of the amplitude there. */
static void mix_bands(excitation *source, const float *log_aperiodicities) {
    const paluku_voice *voice = source->voice;
    const uint32_t taps = voice->excitation_taps;
    float *restrict pulse_filter = source->pulse_filter, *restrict noise_filter = source->noise_filter;
    for (uint32_t k = 0; k < taps; k++) pulse_filter[k] = noise_filter[k] = 0;
    for (uint32_t band = 0; band < voice->streams[NOISE].size; band++) {
        const float noise = expf(clamp(log_aperiodicities[band], -20, 0));
        const float pulse = sqrtf(1 - noise * noise);
        const float *filter = voice->band_filters + band * taps;
        for (uint32_t k = 0; k < taps; k++)
            pulse_filter[k] += pulse * filter[k], noise_filter[k] += noise * filter[k];
    }
}

/* hts_engine's form: the parameters are the pulses' filter, and noise fills what it leaves. */
static void mix_taps(excitation *source, const float *filter) {
    const uint32_t taps = source->voice->excitation_taps;
    for (uint32_t k = 0; k < taps; k++) {
        source->pulse_filter[k] = filter[k];
        source->noise_filter[k] = (float)(k == taps / 2) - filter[k];
    }
}

void excitation_aim(excitation *source, float log_f0, const float *parameters, uint32_t samples) {
    if (log_f0 == 0) {
        source->cycles_per_sample = 0;
        return;
    }
    const float f0_hz = clamp(expf(log_f0), LOWEST_F0_HZ, HIGHEST_F0_HZ);
    const float target = f0_hz / (float)source->voice->info.sample_rate;
    if (source->cycles_per_sample == 0) /* an onset: the first pulse comes at once */
        source->cycles_per_sample = target, source->phase = 1 - target / 2;
    source->cycles_step = (target - source->cycles_per_sample) / (float)samples;
    if (source->voice->excitation == EXCITATION_BANDS) mix_bands(source, parameters);
    if (source->voice->excitation == EXCITATION_TAPS) mix_taps(source, parameters);
}

/* A hash of the sample's number. Its four bytes, summed, are close to Gaussian. */
KERNEL float noise_sample(uint32_t index) {
    uint32_t bits = index * 0x9e3779b1u;
    bits = (bits ^ bits >> 16) * 0x85ebca6bu;
    bits = (bits ^ bits >> 13) * 0xc2b2ae35u;
    bits ^= bits >> 16;
    bits = (bits & 0x00ff00ffu) + (bits >> 8 & 0x00ff00ffu);
    return (float)((int32_t)((bits & 0xffffu) + (bits >> 16)) - 510) * (1 / 147.8f);
}

/* Adds a pulse that fell `early` (0 to 1) of a sample before out[SINC_TAPS / 2]. Rounding it to
 * a whole sample would be heard as roughness in high voices. */
KERNEL void add_pulse(const excitation *source, float early, float height, float *restrict out) {
    const uint32_t taps = source->voice->excitation_taps;
    early = clamp(early, 1e-3f, 1 - 1e-3f);
    float sine = height * sinf(PI * early) / PI;
    for (int i = 0; i < SINC_TAPS; i++, sine = -sine) {
        const float x = (float)(i - SINC_TAPS / 2) + early;
        const float weight = sine / x * (1 - x * x * (4.0f / (SINC_TAPS * SINC_TAPS)));
        for (uint32_t k = 0; k < taps; k++) out[(uint32_t)i + k] += weight * source->pulse_filter[k];
    }
}

KERNEL void add_pulses(excitation *source, uint32_t count) {
    float phase = source->phase, cycles = source->cycles_per_sample;
    for (uint32_t t = 0; t < count; t++) {
        cycles += source->cycles_step;
        phase += cycles;
        if (phase < 1) continue;
        phase -= 1;
        add_pulse(source, phase / cycles, 1 / sqrtf(cycles), source->pulses + t);
    }
    source->phase = phase, source->cycles_per_sample = cycles;
}

KERNEL void excitation_run_kernel(excitation *restrict source, float *restrict out, uint32_t count) {
    const uint32_t taps = source->voice->excitation_taps, past = taps - 1;
    float *noise = source->noise + past;
    const uint32_t first_index = source->noise_index + 1;
    for (size_t t = 0; t < count; t++) noise[t] = noise_sample(first_index + (uint32_t)t);
    source->noise_index += count;

    if (source->cycles_per_sample == 0) {
        memcpy(out, noise - past / 2, count * sizeof *out);
    } else {
        add_pulses(source, count);
        for (uint32_t t = 0; t < count; t += 4 * LANES) {
            vector sums[4] = {SPLAT(0.0f)};
            for (uint32_t k = 0; k < taps; k++)
                UNROLLED for (int v = 0; v < 4; v++)
                    sums[v] += source->noise_filter[k] * ((const vector *)(noise + t - k))[v];
            UNROLLED for (int v = 0; v < 4; v++) ((vector *)(out + t))[v] = sums[v];
        }
    }
    for (uint32_t t = 0; t < count; t++) out[t] += source->pulses[t];
    memmove(source->noise, source->noise + count, past * sizeof *noise);
    memmove(source->pulses, source->pulses + count, PULSE_TAIL * sizeof *noise);
    memset(source->pulses + PULSE_TAIL, 0, count * sizeof *noise);
}
DISPATCHED(excitation_run, (excitation * source, float *out, uint32_t count), (source, out, count))
