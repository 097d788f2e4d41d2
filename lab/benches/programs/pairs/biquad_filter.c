/* A second-order low-pass filter in floats.
   Parameters: 250 */
#include "inputs.h"

float smooth[256];

void run(void)
{
    float first_state = 0, second_state = 0;
    int count = parameter(0), i;
    for (i = 0; i < count; i++) {
        float x = (int)(samples[i] & 1023);
        float y = 0.0675f * x + first_state;
        first_state = 0.135f * x + 1.143f * y + second_state;
        second_state = 0.0675f * x - 0.413f * y;
        smooth[i] = y;
    }
}
