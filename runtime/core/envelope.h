/* The spectral envelope of a mel-cepstrum: ln H = sum over m of c[m] exp(-j m theta), on a grid
 * of the warped frequency theta. One frame at a time, so nothing here needs the utterance. */
#ifndef PALUKU_ENVELOPE_H
#define PALUKU_ENVELOPE_H

#include <stdint.h>

#define GRID_POINTS 64

typedef struct {
    float cosines[2][GRID_POINTS]; /* two interleaved grids over 0 to pi */
    float weights[GRID_POINTS];    /* the share of true frequency at each point of the first */
} envelope_grid;

void envelope_prepare(envelope_grid *grid, float alpha);

/* The mean of |H|^2: the output power for an excitation of unit power. */
void envelope_power(const envelope_grid *grid, const float *cepstrum, uint32_t size, float *power);

/* The largest |ln H| on both grids. */
void envelope_peak(const envelope_grid *grid, const float *cepstrum, uint32_t size, float *peak);

/* The postfilter: deepens formants by scaling c[2:] by 1 + strength, at the same power. */
void envelope_sharpen(const envelope_grid *grid, float *cepstrum, uint32_t size, float strength);

#endif
