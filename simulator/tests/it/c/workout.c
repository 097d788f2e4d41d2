/* Mixed work for a CPU, in types that have the same width on the host and on the H8/300. */
#include <stdint.h>

#define RESULTS 10
uint32_t results[RESULTS];

static uint32_t state = 2463534242u;

static uint32_t next(void) {
    state ^= state << 13;
    state ^= state >> 17;
    return state ^= state << 5;
}

static uint32_t mix(uint32_t hash, uint32_t value) { return (hash ^ value) * 16777619u; }

static uint32_t sieve(void) {
    static uint8_t composite[3000];
    uint32_t sum = 0;
    uint16_t n, multiple;
    for (n = 2; n < sizeof composite; n++) {
        if (composite[n]) continue;
        sum += n;
        for (multiple = 2 * n; multiple < sizeof composite; multiple += n) composite[multiple] = 1;
    }
    return sum;
}

static void quicksort(int16_t *first, int16_t *last) {
    int16_t *low = first, *high = last, pivot = first[(last - first) / 2];
    while (low <= high) {
        while (*low < pivot) low++;
        while (*high > pivot) high--;
        if (low <= high) {
            int16_t kept = *low;
            *low++ = *high;
            *high-- = kept;
        }
    }
    if (first < high) quicksort(first, high);
    if (low < last) quicksort(low, last);
}

static uint32_t sort(void) {
    int16_t values[100];
    uint32_t hash = 0;
    uint8_t i;
    for (i = 0; i < 100; i++) values[i] = (int16_t)next();
    quicksort(values, values + 99);
    for (i = 0; i < 100; i++) hash = mix(hash, (uint32_t)(int32_t)values[i]);
    return hash;
}

static uint32_t crc(void) {
    const char *text = "Do you byte, when I knock?";
    uint32_t remainder = 0xFFFFFFFFu;
    uint8_t bit;
    for (; *text; text++) {
        remainder ^= (uint8_t)*text;
        for (bit = 0; bit < 8; bit++) remainder = remainder >> 1 ^ (remainder & 1 ? 0xEDB88320u : 0);
    }
    return ~remainder;
}

static uint32_t bytes(uint32_t x, uint32_t y) {
    int8_t a = (int8_t)x, b = (int8_t)y;
    uint8_t c = (uint8_t)(x >> 8), d = (uint8_t)(y >> 8) | 1;
    return (uint32_t)(a * b) ^ (uint32_t)(c / d) << 8 ^ (uint32_t)(c % d) << 16 ^ (a < b) ^ (c > d) << 1
        ^ (uint32_t)(a >> (d & 7)) << 3;
}

static uint32_t words(uint32_t x, uint32_t y) {
    int16_t a = (int16_t)x, b = (int16_t)((int16_t)y >> (x >> 28) | 2);
    uint16_t c = (uint16_t)(x >> 16), d = (uint16_t)(y >> 16) >> (x & 15) | 1;
    return (uint32_t)(a / b) ^ (uint32_t)(a % b) << 5 ^ (uint32_t)(c / d) << 9 ^ (uint32_t)(c % d) << 13
        ^ (a <= b) ^ (c >= d) << 1;
}

static uint32_t longs(uint32_t x, uint32_t y) {
    int32_t a = (int32_t)x, b = (int32_t)y >> (x & 31) | 2;
    return (uint32_t)(a / b) + (uint32_t)(a % b) * 3 + x / ((uint32_t)b >> 1) + (a > b) + (x < y) * 2
        + (x << (y & 31));
}

static uint32_t fields(uint32_t x, uint32_t y) {
    struct { uint16_t flag : 1, small : 3, wide : 11; } packed;
    packed.flag = x & 1;
    packed.small = y & 7;
    packed.wide = x >> 9 & 2047;
    switch (packed.small) {
    case 0: return packed.wide;
    case 1: return packed.flag;
    case 2: return ~x;
    case 3: return -y;
    case 4: return x | y;
    case 5: return x & y;
    default: return x - y;
    }
}

static uint32_t bits_of(float value) {
    union { float value; uint32_t bits; } both;
    both.value = value;
    return both.bits;
}

static uint32_t floats(uint32_t x, uint32_t y) {
    float a = (float)((int32_t)x >> 9 | 1) / 1024, b = (float)((int32_t)y >> 12 | 1) / 64;
    return bits_of(a * b + a / b - b) ^ (a < b) ^ (uint32_t)(int32_t)a;
}

static uint32_t fibonacci(uint8_t n) { return n < 2 ? n : fibonacci(n - 1) + fibonacci(n - 2); }

static uint32_t collatz(uint32_t n) {
    uint32_t steps = 0;
    for (; n != 1; steps++) n = n & 1 ? 3 * n + 1 : n / 2;
    return steps;
}

void workout(void) {
    static uint32_t (*const on_random_pairs[])(uint32_t, uint32_t) = {bytes, words, longs, fields, floats};
    uint8_t kind, round;
    results[0] = sieve();
    results[1] = sort();
    results[2] = crc();
    results[3] = fibonacci(15);
    results[4] = collatz(state % 1000 + 6171);
    for (kind = 0; kind < 5; kind++) {
        for (round = 0; round < 200; round++) {
            uint32_t x = next(), y = next();
            results[5 + kind] = mix(results[5 + kind], on_random_pairs[kind](x, y));
        }
    }
}

#ifndef __H8300__
#include <stdio.h>

int main(void) {
    int i;
    workout();
    for (i = 0; i < RESULTS; i++) printf("%u\n", results[i]);
}
#endif
