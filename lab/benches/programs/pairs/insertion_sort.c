/* Sorts samples by insertion.
   Parameters: 200 */
#include "inputs.h"

int values[256];

void run(void)
{
    int count = parameter(0), i, hole;
    for (i = 0; i < count; i++) {
        int moving = samples[i];
        for (hole = i; hole > 0 && values[hole - 1] > moving; hole--)
            values[hole] = values[hole - 1];
        values[hole] = moving;
    }
}
