/* The benchmark writes the inputs here just before a program runs.  A graph reads them with
   "Read memory" blocks. */
#define parameter(number) (((const int *)0xC000)[number])
#define samples ((const unsigned *)0xC010)
#define sample_bytes ((const unsigned char *)0xC010)
