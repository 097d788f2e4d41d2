/* A PID controller in floats, with gains in hundredths, that drives a first-order plant.
   Parameters: 300 45 3 70 */
#include "inputs.h"

float speed, power;

void run(void)
{
    float kp = parameter(1) * 0.01f, ki = parameter(2) * 0.01f, kd = parameter(3) * 0.01f;
    float previous = 0, integral = 0;
    int count = parameter(0), i;
    for (i = 0; i < count; i++) {
        float error = (int)(samples[i] & 127) - speed, wanted;
        integral += error;
        wanted = kp * error + ki * integral + kd * (error - previous);
        power = wanted < -100 ? -100 : wanted > 100 ? 100 : wanted;
        previous = error;
        speed += (power - speed) * 0.1f;
    }
}
