/* Arithmetic on the same point of several cells at once. It goes before cells.c, and before each integrand's text. */
#include <math.h>

enum { LANES = 4 };
typedef double lanes __attribute__((vector_size(LANES * sizeof(double))));
typedef long long mask __attribute__((vector_size(LANES * sizeof(double))));
typedef float singles __attribute__((vector_size(LANES * sizeof(float)), may_alias));

#define INLINE static inline __attribute__((always_inline))
#define ALL(x) ((lanes){x, x, x, x})
#define APPLY1(f, x) ((lanes){f(x[0]), f(x[1]), f(x[2]), f(x[3])})
#define APPLY2(f, x, y) ((lanes){f(x[0], y[0]), f(x[1], y[1]), f(x[2], y[2]), f(x[3], y[3])})

INLINE lanes choose(lanes test, lanes yes, lanes no) { return (lanes)((mask)test & (mask)yes | ~(mask)test & (mask)no); }

/* `given` is (field, slot, point), and `factors` (test field, slot, point) or (test field, slot, trial field, slot, point).
 * A matrix's factors are single, and two groups of cells lie side by side in them. */
#define INTEGRAND(name) \
    void name(const lanes *restrict given, const double *constants, const double *weights, void *restrict factors)
#define STORE1(at, x) ((lanes *)factors)[at] = x
#define STORE2(at, x) ((singles *)factors)[2 * (at)] = __builtin_convertvector(x, singles)
