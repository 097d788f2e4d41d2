/* Multiplies two 12 by 12 matrices of 16-bit numbers.
   Parameters: none */
#include "inputs.h"

unsigned left[144], right[144], product[144];

void run(void)
{
    int i, row, column, k;
    for (i = 0; i < 144; i++) {
        left[i] = samples[i];
        right[i] = samples[i + 144];
    }
    for (row = 0; row < 12; row++)
        for (column = 0; column < 12; column++) {
            unsigned sum = 0;
            for (k = 0; k < 12; k++)
                sum += left[row * 12 + k] * right[k * 12 + column];
            product[row * 12 + column] = sum;
        }
}
