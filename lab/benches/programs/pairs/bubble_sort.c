/* Sorts 100 samples by exchanging neighbours.
   Parameters: none */
#include "inputs.h"

int values[100];

void run(void)
{
    int i, j;
    for (i = 0; i < 100; i++)
        values[i] = samples[i];
    for (i = 0; i < 99; i++)
        for (j = 0; j < 99 - i; j++)
            if (values[j] > values[j + 1]) {
                int held = values[j];
                values[j] = values[j + 1];
                values[j + 1] = held;
            }
}
