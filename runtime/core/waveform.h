/* Waveform-interpolation excitation (Sung et al. 2010), of unit power.
 *
 * Each frame gives one characteristic waveform, s(phi) = Re sum over k of c[k] exp(j k phi).
 * Its magnitudes are a mean plus principal components. Its phases are a stored default if it is
 * voiced, and random if not. Both c and the speed of phi move linearly from frame to frame.
 */
#ifndef PALUKU_WAVEFORM_H
#define PALUKU_WAVEFORM_H

#include "excitation.h"

typedef struct {
    const paluku_voice *voice;
    float from[MAX_HARMONICS][2], to[MAX_HARMONICS][2]; /* real, imaginary; [0] is the first harmonic */
    uint32_t from_count, to_count, random;
    float phase, cycles_per_sample, cycles_step, progress, progress_step;
    bool voiced;
} waveform_source;

void waveform_start(waveform_source *source, const paluku_voice *voice);

/* These two are as excitation_aim and excitation_run. */
void waveform_aim(waveform_source *source, float log_f0, const float *components, uint32_t samples);
void waveform_run(waveform_source *source, float *out, uint32_t count);

#endif
