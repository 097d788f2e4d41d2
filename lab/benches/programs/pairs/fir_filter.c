/* Smooths 10-bit samples with a filter of 8 taps whose weights are read at run time.
   Parameters: none */
#include "inputs.h"

int weights[8], signal[256], smooth[248];

void run(void)
{
    int i, tap;
    for (i = 0; i < 8; i++)
        weights[i] = sample_bytes[i + 600] - 100;
    for (i = 0; i < 256; i++)
        signal[i] = samples[i] & 1023;
    for (i = 0; i < 248; i++) {
        long sum = 0;
        for (tap = 0; tap < 8; tap++)
            sum += (long)weights[tap] * signal[i + tap];
        smooth[i] = sum >> 8;
    }
}
