/* The CRC-16 of CCITT, a bit at a time.
   Parameters: 1000 */
#include "inputs.h"

unsigned crc;

void run(void)
{
    unsigned count = parameter(0), sum = 0xffff;
    const unsigned char *next = sample_bytes;
    while (count--) {
        unsigned char bit;
        sum ^= (unsigned)*next++ << 8;
        for (bit = 8; bit; bit--)
            sum = sum & 0x8000 ? sum << 1 ^ 0x1021 : sum << 1;
    }
    crc = sum;
}
