/* Counts how often each decimal digit occurs in the samples.
   Parameters: 400 */
#include "inputs.h"

int counts[10];

void run(void)
{
    int count = parameter(0), i;
    for (i = 0; i < count; i++) {
        unsigned rest;
        for (rest = samples[i] >> 1; rest > 0; rest /= 10)
            counts[rest % 10]++;
    }
}
