/* Counts the primes below a limit with the sieve of Eratosthenes.
   Parameters: 4000 */
#include "inputs.h"

unsigned char composite[4096];
int count;

void run(void)
{
    int limit = parameter(0), primes = 0, candidate, multiple;
    for (candidate = 2; candidate < limit; candidate++)
        if (!composite[candidate]) {
            primes++;
            for (multiple = candidate + candidate; multiple < limit; multiple += candidate)
                composite[multiple] = 1;
        }
    count = primes;
}
