/* Uses every float operator and function as a C program would. The test calls each by its name. */

/* brickOS has no <math.h>. */
float fmodf(float, float), fminf(float, float), fmaxf(float, float);
float powf(float, float), atan2f(float, float);
float expf(float), sinf(float), sqrtf(float);

#define BINARY(name, value) float name(float a, float b) { return value; }
#define RELATION(name, value) long name(float a, float b) { return (value) ? 1 : 0; }

BINARY(add, a + b)
BINARY(sub, a - b)
BINARY(mul, a * b)
BINARY(divide, a / b)
BINARY(rem, fmodf(a, b))
BINARY(least, fminf(a, b))
BINARY(greatest, fmaxf(a, b))
BINARY(power, powf(a, b))
BINARY(angle, atan2f(a, b))
RELATION(less, a < b)
RELATION(at_most, a <= b)
RELATION(greater, a > b)
RELATION(at_least, a >= b)
RELATION(equal, a == b)
RELATION(unequal, a != b)
RELATION(unordered, __builtin_isunordered(a, b))

float from_long(long n) { return n; }
long to_long(float a) { return a; }
unsigned long to_unsigned(float a) { return a; }

/* Keeps values in r4 to r6 across its calls. */
float series(float x)
{
    float sum = 0;
    int k;
    for (k = 1; k <= 5; k++)
        sum += expf(-x * k) * sinf(x + k) / sqrtf(k);
    return sum;
}
