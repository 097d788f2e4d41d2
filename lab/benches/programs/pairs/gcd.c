/* Adds up the greatest common divisors of pairs of samples, by Euclid's method.
   Parameters: 250 */
#include "inputs.h"

long total;

static unsigned gcd(unsigned a, unsigned b)
{
    while (b) {
        unsigned rest = a % b;
        a = b;
        b = rest;
    }
    return a;
}

void run(void)
{
    int count = parameter(0), i;
    long sum = 0;
    for (i = 0; i < count; i++)
        sum += gcd(samples[2 * i] >> 1, samples[2 * i + 1] >> 1);
    total = sum;
}
