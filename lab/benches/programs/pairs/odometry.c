/* Follows a two-wheeled robot's position from the counts of its wheels.
   Parameters: 100 */
#include "inputs.h"

#include <math.h>

float heading, x, y;

void run(void)
{
    int count = parameter(0), i;
    for (i = 0; i < count; i++) {
        int left = samples[2 * i] & 15, right = samples[2 * i + 1] & 15;
        float distance = (left + right) * 1.8326f;
        heading += (right - left) * 0.030543f;
        x += distance * cosf(heading);
        y += distance * sinf(heading);
    }
}
