/* Finds the start up to a limit with the longest Collatz sequence.
   Parameters: 300 */
#include "inputs.h"

int longest, best_start;

void run(void)
{
    unsigned limit = parameter(0), start;
    for (start = 1; start <= limit; start++) {
        unsigned long n = start;
        int steps = 0;
        for (; n != 1; steps++)
            n = n % 2 == 0 ? n / 2 : 3 * n + 1;
        if (steps > longest) {
            longest = steps;
            best_start = start;
        }
    }
}
