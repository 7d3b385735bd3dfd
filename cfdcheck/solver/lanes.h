/* Arithmetic on the same point of several cells at once. It goes before cells.c, and before each integrand's text. */
#include <math.h>

#ifdef __AVX512F__
#define EACH(f, ...) {f(0, __VA_ARGS__), f(1, __VA_ARGS__), f(2, __VA_ARGS__), f(3, __VA_ARGS__), \
                      f(4, __VA_ARGS__), f(5, __VA_ARGS__), f(6, __VA_ARGS__), f(7, __VA_ARGS__)}
enum { LANES = 8 };
#else
#define EACH(f, ...) {f(0, __VA_ARGS__), f(1, __VA_ARGS__), f(2, __VA_ARGS__), f(3, __VA_ARGS__)}
enum { LANES = 4 };
#endif
typedef double lanes __attribute__((vector_size(LANES * sizeof(double))));
typedef long long mask __attribute__((vector_size(LANES * sizeof(double))));
typedef float singles __attribute__((vector_size(LANES * sizeof(float)), may_alias));

#define INLINE static inline __attribute__((always_inline))
#define SAME(l, x) x
#define ONE(l, f, x) f(x[l])
#define TWO(l, f, x, y) f(x[l], y[l])
#define ALL(x) ((lanes)EACH(SAME, x))
#define APPLY1(f, x) ((lanes)EACH(ONE, f, x))
#define APPLY2(f, x, y) ((lanes)EACH(TWO, f, x, y))

INLINE lanes choose(lanes test, lanes yes, lanes no) { return (lanes)((mask)test & (mask)yes | ~(mask)test & (mask)no); }

/* `given` is (field, slot, point), and `factors` (test field, slot, point) or (test field, slot, trial field, slot, point).
 * A matrix's factors are single, and two groups of cells lie side by side in them. */
#define INTEGRAND(name) \
    void name(const lanes *restrict given, const double *constants, const double *weights, void *restrict factors)
#define STORE1(at, x) ((lanes *)factors)[at] = x
#define STORE2(at, x) ((singles *)factors)[2 * (at)] = __builtin_convertvector(x, singles)
