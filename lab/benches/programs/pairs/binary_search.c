/* Looks samples up in a rising table.
   Parameters: 500 */
#include "inputs.h"

int table[200], found;

void run(void)
{
    int count, key = 0, i;
    for (i = 0; i < 200; i++)
        table[i] = key += (samples[i] & 15) + 1;
    count = parameter(0);
    for (i = 0; i < count; i++) {
        int low = 0, high = 199;
        key = samples[i] & 2047;
        while (low <= high) {
            int middle = (unsigned)(low + high) / 2;
            if (table[middle] == key) {
                found++;
                break;
            }
            if (table[middle] < key)
                low = middle + 1;
            else
                high = middle - 1;
        }
    }
}
