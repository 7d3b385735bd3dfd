/* Multifrontal LU of a slab of cells, straight from its element matrices, in single precision.
 *
 * A front [A B; C D] eliminates its first p unknowns and passes D - C inv(A) B, for the other b, to its parent.
 * It keeps -inv(A) whole, which needs all its digits, and C and -inv(A) B in packets. Those lie in the order that
 * a solve reads them: C of every front, and then the other from the last front back. dissection.py plans the fronts. */
#include "dense.h"

#ifdef __SSE__
#include <xmmintrin.h>
/* Fill-in decays into subnormal numbers, which are a hundred times slower. */
#define FLUSH_SUBNORMALS unsigned saved_mode = _mm_getcsr(); _mm_setcsr(saved_mode | 0x8040)
#define RESTORE_SUBNORMALS _mm_setcsr(saved_mode)
#else
#define FLUSH_SUBNORMALS
#define RESTORE_SUBNORMALS
#endif

enum { OUTSIDE = -2 };

/* Children come before their parent. A leaf holds the slab's cells first_cell to end_cell. A front with one child goes
 * on in that child's matrix. Any other lies `at` packets' lengths from the start of the space, or if negative from its end. */
typedef struct { int pivots, border, children, first_cell, end_cell, at; } front;

INLINE size_t packets(size_t count) { return (count + PACKET - 1) / PACKET; }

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

/* C, as PACKET rows at a time, by columns. */
static packet *pack_columns(packet *to, const real *c, size_t stride, int rows, int columns, real *restrict work)
{
    for (int first = 0; first < rows; first += PACKET) {
        for (int i = 0; i < PACKET; i++)
            for (int j = 0; j < columns; j++) work[j * PACKET + i] = first + i < rows ? c[(first + i) * stride + j] : 0;
        to = pack_row(to, work, columns * PACKET);
    }
    return to;
}

/* Returns 0, or 1 for a singular pivot, or 2 without memory. `local` numbers each cell's unknowns from 0; others are negative.
 * `space` has `room` packets' lengths for the fronts. */
int factorise(int count, const front *fronts, const int *indices, int unknowns, const int *local, int size,
              const real *matrices, real *space, int room, real *inverse, packet *lower)
{
    packet *upper = lower;
    size_t widest = 0;
    for (const front *f = fronts; f < fronts + count; f++) {
        upper += 2 * f->pivots * packets(f->border);
        widest = widest > packets(f->border) ? widest : packets(f->border);
    }
    struct { real *values; size_t stride; const int *indices; int size; } *stack = malloc(count * sizeof *stack);
    int *place = malloc(sizeof(int) * (3 * (size_t)unknowns + 2 * size + 1)), *scratch = place + unknowns;
    real *work = aligned_alloc(64, sizeof(real) * MOST_PIVOTS * (COLUMNS + widest * PACKET));
    real *solved = work + MOST_PIVOTS * COLUMNS;
    int depth = 0, status = stack && place && work ? 0 : 2;
    FLUSH_SUBNORMALS;
    for (const front *f = fronts; f < fronts + count && !status; f++) {
        int p = f->pivots, b = f->border;
        size_t n = p + b, stride = (packets(n + PACKET) | 1) * PACKET, width = packets(b) * PACKET;
        real *whole = space + (size_t)(f->at < 0 ? room + f->at : f->at) * PACKET;
        if (f->children == 1) {
            depth--, whole = stack[depth].values, stride = stack[depth].stride;
        } else {
            memset(whole, 0, n * stride * sizeof(real));
            for (size_t i = 0; i < n; i++) place[indices[i]] = i;
            for (int c = f->first_cell; c < f->end_cell; c++)
                add_block(whole, stride, matrices + (size_t)c * size * size, size, size, local + c * size, place, scratch);
            for (int child = 0; child < f->children; child++) {
                depth--;
                add_border(whole, stride, stack[depth].values, stack[depth].stride, stack[depth].size,
                           stack[depth].indices, place, scratch);
            }
        }
        real *c = whole + p * stride;
        status = invert(whole, stride, p, inverse, work, scratch);
        memset(solved, 0, p * width * sizeof(real));
        add_product(p, b, p, inverse, p, whole + p, stride, solved, width, work);
        add_product(b, b, p, c, stride, solved, width, c + p, stride, work);
        lower = pack_columns(lower, c, stride, b, p, work);
        pack_row(upper -= p * packets(b), solved, p * width);
        stack[depth].values = c + p, stack[depth].stride = stride;
        stack[depth].indices = indices + p, stack[depth++].size = b;
        inverse += p * p, indices += n;
    }
    RESTORE_SUBNORMALS;
    free(stack), free(place), free(work);
    return status;
}

INLINE void gather(real *restrict vector, const real *restrict x, const int *places, size_t n)
{
    for (size_t i = 0; i < n; i++) vector[i] = x[places[i]];
    memset(vector + n, 0, PACKET * sizeof(real));
}

/* The element matrices' rows that `local` marks OUTSIDE, in the columns that the slab solves for. */
void keep_couplings(const int *local, int cell_count, int size, const real *matrices, packet *couplings)
{
    real row[size + PACKET];
    for (int c = 0; c < cell_count; c++, local += size) {
        int columns[size], count = 0;
        for (int j = 0; j < size; j++)
            if (local[j] >= 0) columns[count++] = j;
        for (int i = 0; i < size; i++, matrices += size)
            if (local[i] == OUTSIDE) gather(row, matrices, columns, count), couplings = pack_row(couplings, row, count);
    }
}

/* The factors stream from memory, faster if they are asked for this many bytes ahead. */
#define FETCH(at) __builtin_prefetch((const char *)(at) + 2048)

INLINE real total(strip sum) { return sum[0] + sum[1] + sum[2] + sum[3] + sum[4] + sum[5] + sum[6] + sum[7]; }

/* In both products, `vector` is followed by zeros up to a whole packet. */
INLINE real dot(const real *row, const real *vector, size_t n)
{
    strip sum = {0};
    for (size_t i = 0; i < n; i += PANEL) FETCH(row + i), sum += STRIP(row + i) * STRIP(vector + i);
    return total(sum);
}

INLINE real packed_dot(const packet *row, const real *vector, size_t n)
{
    strip sum = {0};
    for (size_t i = 0; i < n; i += PACKET, row++)
        FETCH(row), sum += row->scale * (first_of(row) * STRIP(vector + i) + second_of(row) * STRIP(vector + i + PANEL));
    return total(sum);
}

/* Solve the slab for its rows of `residual`; add the answer to `step`, and bring `residual` up to date.
 * `neighbours` has the places in `residual` of the couplings' rows. `inverse` must end in a spare strip of zeros. */
void relax(int count, const front *fronts, const int *indices, int unknowns, const int *local, int cell_count,
           int size, const real *inverse, const packet *factors, const int *global, const packet *couplings,
           const int *neighbours, double *residual, double *step)
{
    real *x = malloc(sizeof(real) * (2 * (size_t)unknowns + size + PACKET)), *restrict in = x + unknowns;
    real solved[MOST_PIVOTS], out[PACKET];
    FLUSH_SUBNORMALS;
    for (int i = 0; i < unknowns; i++) x[i] = residual[global[i]], residual[global[i]] = 0;
    for (const front *f = fronts; f < fronts + count; f++) {
        size_t p = f->pivots, b = f->border;
        gather(in, x, indices, p);
        for (size_t i = 0; i < p; i++, inverse += p) x[indices[i]] = solved[i] = -dot(inverse, in, p);
        for (size_t first = 0; first < b; first += PACKET) {
            strip sum = {0}, other = {0};
            for (size_t j = 0; j < p; j++, factors++) {
                real amount = factors->scale * solved[j];
                FETCH(factors), sum += amount * first_of(factors), other += amount * second_of(factors);
            }
            STRIP(out) = sum, STRIP(out + PANEL) = other;
            for (size_t i = first; i < b && i < first + PACKET; i++) x[indices[p + i]] -= out[i - first];
        }
        indices += p + b;
    }
    for (int k = count - 1; k >= 0; k--) {
        size_t p = fronts[k].pivots, b = fronts[k].border;
        indices -= p + b;
        gather(in, x, indices + p, b);
        for (size_t i = 0; i < p; i++, factors += packets(b)) x[indices[i]] += packed_dot(factors, in, b);
    }
    for (int i = 0; i < unknowns; i++) step[global[i]] += x[i];
    for (int c = 0; c < cell_count; c++, local += size) {
        int inside = 0;
        for (int j = 0; j < size; j++)
            if (local[j] >= 0) in[inside++] = x[local[j]];
        memset(in + inside, 0, PACKET * sizeof(real));
        for (int i = 0; i < size; i++)
            if (local[i] == OUTSIDE) residual[*neighbours++] -= packed_dot(couplings, in, inside), couplings += packets(inside);
    }
    RESTORE_SUBNORMALS;
    free(x);
}
