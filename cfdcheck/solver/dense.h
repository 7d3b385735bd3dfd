/* Products, inverses and compact copies of dense matrices, in single precision and stored by rows. */
#include <stdlib.h>
#include <string.h>

#ifdef __AVX512F__
enum { WIDE = 16, TILE_VECTORS = 4 };
#else
enum { WIDE = 8, TILE_VECTORS = 2 };
#endif
enum { PANEL = 8, MOST_PIVOTS = 256, TILE_ROWS = 6, TILE = TILE_VECTORS * WIDE, COLUMNS = 256, PACKET = 2 * PANEL };

typedef float real;
#define VECTOR(type, count) type __attribute__((vector_size(count * sizeof(type)), aligned(sizeof(type)), may_alias))
typedef VECTOR(real, WIDE) wide;
typedef VECTOR(real, PANEL) strip;
typedef VECTOR(int, PANEL) integers;
typedef int bits __attribute__((may_alias));
#define STRIP(at) (*(strip *)(at))

/* The sums of one tile stay in registers. */
INLINE void add_tile(const int vectors, int rows, int depth, const real *a, size_t a_stride, const wide *b,
                          real *c, size_t c_stride)
{
    wide sums[TILE_ROWS][TILE_VECTORS] = {0};
    const real *row[TILE_ROWS];
    for (int i = 0; i < TILE_ROWS; i++) {
        row[i] = a + (i < rows ? i : 0) * a_stride;
        for (int j = 0; j < vectors; j++) __builtin_prefetch(c + i * c_stride + j * WIDE, 1);
    }
    for (int k = 0; k < depth; k++, b += vectors)
#pragma GCC unroll 6
        for (int i = 0; i < TILE_ROWS; i++)
#pragma GCC unroll 4
            for (int j = 0; j < vectors; j++) sums[i][j] += row[i][k] * b[j];
#pragma GCC unroll 6
    for (int i = 0; i < TILE_ROWS; i++)
#pragma GCC unroll 4
        for (int j = 0; j < vectors; j++)
            if (i < rows) ((wide *)(c + i * c_stride))[j] += sums[i][j];
}

/* c += a b. Rows of b and c must have room up to a whole WIDE, and `work` for `depth` rows of COLUMNS. */
static void add_product(int rows, int columns, int depth, const real *a, size_t a_stride, const real *b,
                             size_t b_stride, real *c, size_t c_stride, real *restrict work)
{
    for (; columns > 0; columns -= COLUMNS, b += COLUMNS, c += COLUMNS) {
        int width = columns < COLUMNS ? columns : COLUMNS;
        wide *packed = (wide *)work;
        for (int first = 0; first < width; first += TILE)
            for (int k = 0; k < depth; k++)
                for (int j = first; j < width && j < first + TILE; j += WIDE) *packed++ = *(wide *)(b + k * b_stride + j);
        for (int i = 0; i < rows; i += TILE_ROWS)
            for (int j = 0; j < width; j += TILE) {
#define ADD(vectors) \
    add_tile(vectors, rows - i, depth, a + i * a_stride, a_stride, (wide *)(work + j * depth), c + i * c_stride + j, c_stride)
                if (width - j > TILE - WIDE) ADD(TILE_VECTORS);
                else if (width - j <= WIDE) ADD(1);
                else if (width - j <= 2 * WIDE) ADD(2);
                else ADD(TILE_VECTORS - 1);
            }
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

/* Gauss-Jordan with partial pivoting, a panel of columns at a time. On a small matrix it far outruns LAPACK.
 * `inverse` gets the inverse's negative, so that every product adds. */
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
        for (int j = 0; j < p; j++) inverse[i * p + j] = -work[i * n + column[j]];
    return 0;
}

/* Two strips as integers of 16 bits, side by side in each word, over one scale. */
typedef struct { real scale; integers words; } packet;

INLINE integers larger(integers a, integers b) { return a ^ ((a ^ b) & (b > a)); }

INLINE packet pack(strip first, strip second)
{
    integers sizes = larger((integers)first & 0x7fffffff, (integers)second & 0x7fffffff);
    sizes = larger(sizes, (integers){sizes[4], sizes[5], sizes[6], sizes[7], sizes[0], sizes[1], sizes[2], sizes[3]});
    sizes = larger(sizes, (integers){sizes[2], sizes[3], sizes[0], sizes[1], sizes[6], sizes[7], sizes[4], sizes[5]});
    sizes = larger(sizes, (integers){sizes[1], sizes[0], sizes[3], sizes[2], sizes[5], sizes[4], sizes[7], sizes[6]});
    real largest = ((strip)sizes)[0] + 1e-25f, unit = 32767 / largest;  /* NaN is the largest, and so is kept */
    integers high = __builtin_convertvector(first * unit + 32768.5f, integers) - 32768;
    integers low = __builtin_convertvector(second * unit + 32768.5f, integers) - 32768;
    return (packet){largest / (32767.f * 65536), high << 16 | (low & 0xffff)};
}

/* Each is still to be multiplied by the scale. */
INLINE strip first_of(const packet *from) { return __builtin_convertvector(from->words & ~0xffff, strip); }
INLINE strip second_of(const packet *from) { return __builtin_convertvector(from->words << 16, strip); }

/* The row must be followed by zeros up to a whole packet. Returns the place after it. */
INLINE packet *pack_row(packet *to, const real *row, int count)
{
    for (int j = 0; j < count; j += PACKET) *to++ = pack(STRIP(row + j), STRIP(row + j + PANEL));
    return to;
}
