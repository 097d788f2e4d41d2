/* A PID controller in fixed point, with gains in 256ths, that steers by a 10-bit sensor.
   Parameters: 500 45 3 70 */
#include "inputs.h"

int powers[512];

void run(void)
{
    int count = parameter(0), kp = parameter(1), ki = parameter(2), kd = parameter(3);
    int previous = 0, integral = 0, i;
    for (i = 0; i < count; i++) {
        int error = 512 - (int)(samples[i] & 1023);
        long power;
        integral += error;
        integral = integral < -2000 ? -2000 : integral > 2000 ? 2000 : integral;
        power = ((long)kp * error + (long)ki * integral + (long)kd * (error - previous)) >> 8;
        powers[i] = power < -100 ? -100 : power > 100 ? 100 : power;
        previous = error;
    }
}
