/* The CRC-32 of Ethernet, a bit at a time.
   Parameters: 500 */
#include "inputs.h"

unsigned long crc;

void run(void)
{
    unsigned count = parameter(0);
    unsigned long sum = 0xffffffff;
    const unsigned char *next = sample_bytes;
    while (count--) {
        unsigned char bit;
        sum ^= *next++;
        for (bit = 8; bit; bit--)
            sum = sum & 1 ? sum >> 1 ^ 0xedb88320 : sum >> 1;
    }
    crc = ~sum;
}
