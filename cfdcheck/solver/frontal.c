/* Multifrontal LU of a slab of cells, straight from its element matrices, in single precision.
 *
 * Matrices are stored by rows. A front [A B; C D] eliminates its first p unknowns and passes
 * D - C inv(A) B, for the other b, to its parent. It keeps inv(A), the transpose of C and inv(A) B,
 * in the order that a solve reads them: the first two of every front, and then the third from the last front back.
 * frontal.py plans the fronts, and lends SciPy's BLAS. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#ifdef __SSE__
#include <xmmintrin.h>
/* Fill-in decays into subnormal numbers, which are a hundred times slower. */
#define FLUSH_SUBNORMALS unsigned saved_mode = _mm_getcsr(); _mm_setcsr(saved_mode | 0x8040)
#define RESTORE_SUBNORMALS _mm_setcsr(saved_mode)
#else
#define FLUSH_SUBNORMALS
#define RESTORE_SUBNORMALS
#endif

typedef float real;
enum { PANEL = 8, MOST_PIVOTS = 256, OUTSIDE = -2 };
typedef real strip __attribute__((vector_size(PANEL * sizeof(real)), aligned(sizeof(real)), may_alias));
typedef int bits __attribute__((may_alias));
typedef void gemm_routine(char *, char *, int *, int *, int *, real *, real *, int *, real *, int *, real *, real *, int *);

/* Children come before their parent. A leaf holds the slab's cells first_cell to end_cell. */
typedef struct { int pivots, border, children, first_cell, end_cell; } front;

/* whole += block, where row i of the block is the unknown unknowns[i], or none if that is negative. */
static void add_block(real *restrict whole, size_t n, const real *restrict block, size_t stride, int size,
                      const int *unknowns, const int *place, int *restrict scratch)
{
    int count = 0, *from = scratch, *to = scratch + size;
    for (int i = 0; i < size; i++)
        if (unknowns[i] >= 0) from[count] = i, to[count++] = place[unknowns[i]];
    for (int i = 0; i < count; i++) {
        real *row = whole + to[i] * n;
        const real *source = block + from[i] * stride;
        for (int j = 0; j < count; j++) row[to[j]] += source[from[j]];
    }
}

/* The same for a child's border, whose unknowns lie in long runs of its parent's. */
static void add_border(real *restrict whole, size_t n, const real *restrict block, size_t stride, int size,
                       const int *unknowns, const int *place, int *restrict scratch)
{
    int runs = 0, *to = scratch, *starts = scratch + size;
    for (int i = 0; i < size; i++) {
        to[i] = place[unknowns[i]];
        if (!i || to[i] != to[i - 1] + 1) starts[runs++] = i;
    }
    starts[runs] = size;
    for (int i = 0; i < size; i++)
        for (int r = 0; r < runs; r++) {
            real *restrict row = whole + to[i] * n + to[starts[r]];
            const real *restrict source = block + i * stride + starts[r];
            for (int j = 0; j < starts[r + 1] - starts[r]; j++) row[j] += source[j];
        }
}

/* Gauss-Jordan steps on the columns from `first`, which `panel` holds as rows. They leave those of the inverse. */
static int eliminate_panel(real *restrict panel, int n, int p, int first, int *swaps)
{
    for (int c = 0, k = first; c < PANEL && k < p; c++, k++) {
        real *restrict column = panel + c * n;
        int best = k, largest = 0;
        for (int i = k; i < p; i++) {
            int size = ((const bits *)column)[i] & 0x7fffffff;  /* as integers, magnitudes keep their order */
            largest = size > largest ? size : largest;
        }
        while ((((const bits *)column)[best] & 0x7fffffff) != largest) best++;
        if (!largest) return 1;
        real scale = 1 / column[best];
        swaps[k] = best, column[best] = column[k], column[k] = 0;
        for (int other = 0; other < PANEL; other++) {
            if (other == c) continue;
            real *restrict target = panel + other * n, factor = target[best] * scale;
            target[best] = target[k], target[k] = factor;
            for (int i = 0; i < n; i += PANEL) *(strip *)(target + i) -= factor * *(strip *)(column + i);
        }
        for (int i = 0; i < n; i += PANEL) *(strip *)(column + i) *= -scale;
        column[k] = scale;
    }
    return 0;
}

/* Gauss-Jordan with partial pivoting, a panel of columns at a time. On a small matrix it far outruns LAPACK. */
static int invert(const real *matrix, size_t stride, int p, real *inverse, real *restrict work, int *swaps)
{
    int n = (p + PANEL - 1) / PANEL * PANEL;
    real panel[PANEL * MOST_PIVOTS] __attribute__((aligned(64))), pivots[PANEL * MOST_PIVOTS] __attribute__((aligned(64)));
    memset(work, 0, sizeof(real) * n * n);
    for (int i = 0; i < p; i++) memcpy(work + i * n, matrix + i * stride, p * sizeof(real));
    for (int first = 0; first < p; first += PANEL) {
        for (int i = 0; i < n; i++)
            for (int c = 0; c < PANEL; c++) panel[c * n + i] = work[i * n + first + c];
        if (eliminate_panel(panel, n, p, first, swaps)) return 1;
        for (int c = 0, k = first; c < PANEL; c++, k++) {
            real *here = work + k * n, *there = k < p ? work + swaps[k] * n : here;
            for (int j = 0; j < n; j += PANEL) {
                *(strip *)(pivots + j * PANEL + c * PANEL) = j == first ? (strip){0} : *(strip *)(there + j);
                *(strip *)(there + j) = *(strip *)(here + j), *(strip *)(here + j) = (strip){0};
            }
        }
        for (int i = 0; i < p; i++) {
            real *row = work + i * n, factors[PANEL];
            for (int c = 0; c < PANEL; c++) row[first + c] = factors[c] = panel[c * n + i];
            for (int j = 0; j < n; j += PANEL) {
                const strip *given = (const strip *)(pivots + j * PANEL);
                strip sum = *(strip *)(row + j);
                for (int c = 0; c < PANEL; c++) sum += factors[c] * given[c];
                *(strip *)(row + j) = sum;
            }
        }
    }
    int *column = swaps + p;
    for (int k = 0; k < p; k++) column[k] = k;
    for (int k = p - 1; k >= 0; k--) {
        int other = column[swaps[k]];
        column[swaps[k]] = column[k], column[k] = other;
    }
    for (int i = 0; i < p; i++)
        for (int j = 0; j < p; j++) inverse[i * p + j] = work[i * n + column[j]];
    return 0;
}

/* Returns 0, or 1 for a singular pivot, or 2 without memory. `local` numbers each cell's unknowns from 0; others are negative. */
int factorise(gemm_routine *gemm, int count, const front *fronts,
              const int *indices, int unknowns, const int *local, int size, const real *matrices, real *factors)
{
    struct { real *values; const int *indices; int pivots, border; } *stack = malloc(count * sizeof *stack);
    int *place = malloc(sizeof(int) * (3 * (size_t)unknowns + 2 * size + 1)), *scratch = place + unknowns;
    real *work = aligned_alloc(64, sizeof(real) * MOST_PIVOTS * MOST_PIVOTS);
    real *upper = factors;
    for (const front *f = fronts; f < fronts + count; f++) upper += (size_t)f->pivots * (f->pivots + 2 * f->border);
    int depth = 0, status = stack && place && work ? 0 : 2;
    FLUSH_SUBNORMALS;
    for (const front *f = fronts; f < fronts + count && !status; f++) {
        int p = f->pivots, b = f->border, n = p + b;
        real *whole = calloc((size_t)n * n + 1, sizeof(real));
        if (!whole) { status = 2; break; }
        for (int i = 0; i < n; i++) place[indices[i]] = i;
        for (int c = f->first_cell; c < f->end_cell; c++)
            add_block(whole, n, matrices + (size_t)c * size * size, size, size, local + c * size, place, scratch);
        for (int child = 0; child < f->children; child++) {
            depth--;
            size_t skip = stack[depth].pivots, stride = skip + stack[depth].border;
            add_border(whole, n, stack[depth].values + skip * stride + skip, stride, stack[depth].border,
                       stack[depth].indices + skip, place, scratch);
            free(stack[depth].values);
        }
        real *inverse = factors, *lower = inverse + (size_t)p * p;
        upper -= (size_t)p * b;
        status = invert(whole, n, p, inverse, work, scratch);
        if (p && b) {
            real one = 1, zero = 0, minus = -1, *c = whole + (size_t)p * n;
            gemm("N", "N", &b, &p, &p, &one, whole + p, &n, inverse, &p, &zero, upper, &b);
            gemm("N", "N", &b, &b, &p, &minus, upper, &b, c, &n, &one, c + p, &n);
            for (size_t first = 0; first < (size_t)b; first += 16)
                for (size_t j = 0; j < (size_t)p; j++)
                    for (size_t i = first; i < (size_t)b && i < first + 16; i++) lower[j * b + i] = c[i * n + j];
        }
        stack[depth].values = whole, stack[depth].indices = indices;
        stack[depth].pivots = p, stack[depth++].border = b;
        factors = lower + (size_t)p * b, indices += n;
    }
    RESTORE_SUBNORMALS;
    while (depth--) free(stack[depth].values);
    free(stack), free(place), free(work);
    return status;
}

/* The factors stream from memory, faster if they are asked for this many numbers ahead. */
enum { AHEAD = 512 };
#define STRIP(at) (*(strip *)(at))
#define FETCH(at) __builtin_prefetch((at) + AHEAD)

/* `vector` is followed by zeros up to a whole strip. */
static inline real dot(const real *restrict row, const real *restrict vector, size_t n)
{
    strip sum = {0}, other = {0};
    size_t i = 0;
    for (; i + PANEL < n; i += 2 * PANEL)
        FETCH(row + i), sum += STRIP(row + i) * STRIP(vector + i), other += STRIP(row + i + PANEL) * STRIP(vector + i + PANEL);
    if (i < n) FETCH(row + i), sum += STRIP(row + i) * STRIP(vector + i);
    sum += other;
    return sum[0] + sum[1] + sum[2] + sum[3] + sum[4] + sum[5] + sum[6] + sum[7];
}

static inline void gather(real *restrict vector, const real *restrict x, const int *places, size_t n)
{
    for (size_t i = 0; i < n; i++) vector[i] = x[places[i]];
    STRIP(vector + n) = (strip){0};
}

/* Solve the slab for its rows of `residual`; add the answer to `step`, and bring `residual` up to date.
 * `couplings` holds the element matrices' rows that `local` marks OUTSIDE, and `neighbours` their places in `residual`.
 * Rows are read in whole strips, so `factors` and `couplings` must end in a spare one. */
void relax(int count, const front *fronts, const int *indices, int unknowns, const int *local, int cell_count,
           int size, const real *factors, const int *global, const real *couplings, const int *neighbours,
           double *residual, double *step)
{
    real *x = malloc(sizeof(real) * (3 * (size_t)unknowns + size + 3 * PANEL)), *restrict in = x + unknowns;
    real *restrict out = in + unknowns + size + PANEL;
    FLUSH_SUBNORMALS;
    for (int i = 0; i < unknowns; i++) x[i] = residual[global[i]], residual[global[i]] = 0;
    for (const front *f = fronts; f < fronts + count; f++) {
        size_t p = f->pivots, b = f->border;
        const real *lower = factors + p * p;
        gather(in, x, indices, p);
        memset(out, 0, (b + PANEL) * sizeof(real));
        for (size_t i = 0; i < p; i++) x[indices[i]] = dot(factors + i * p, in, p);
        for (size_t i = 0; i < p; i++, lower += b) {
            real y = x[indices[i]];
            for (size_t j = 0; j < b; j += PANEL) FETCH(lower + j), STRIP(out + j) += STRIP(lower + j) * y;
        }
        for (size_t j = 0; j < b; j++) x[indices[p + j]] -= out[j];
        factors += p * (p + b), indices += p + b;
    }
    for (int k = count - 1; k >= 0; k--) {
        size_t p = fronts[k].pivots, b = fronts[k].border;
        indices -= p + b;
        gather(in, x, indices + p, b);
        for (size_t i = 0; i < p; i++, factors += b) x[indices[i]] -= dot(factors, in, b);
    }
    for (int i = 0; i < unknowns; i++) step[global[i]] += x[i];
    for (int c = 0; c < cell_count; c++, local += size) {
        for (int j = 0; j < size; j++) in[j] = local[j] < 0 ? 0 : x[local[j]];
        STRIP(in + size) = (strip){0};
        for (int i = 0; i < size; i++)
            if (local[i] == OUTSIDE) residual[*neighbours++] -= dot(couplings, in, size), couplings += size;
    }
    RESTORE_SUBNORMALS;
    free(x);
}
