/* Integrals over quadratic quadrilaterals and hexahedra, with three Gauss points along each axis.
 *
 * Shape functions are products, so they are applied one axis at a time: sum factorisation. Each lane of a vector holds
 * another cell. integrand.py writes the integrand, and integrals.py lays out the structures. */
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

enum { POINTS = 27, SLOTS = 4, WIDE = 2 * LANES };
typedef float wide __attribute__((vector_size(WIDE * sizeof(float))));
typedef INTEGRAND(integrand_routine);

/* A scalar's value at a cell's node n is values[step * dofs[width * cell + offset + n]]. It has `side` nodes on an edge. */
typedef struct { double *values; const int *dofs; int64_t width, offset, step, side; } field;

typedef struct {
    integrand_routine *integrand;
    const int *needs, *present;
    const double *weights;
    const double (*shapes)[2][3][3]; /* (side - 2, value or slope, point, node) */
    const int (*order)[POINTS];      /* (side - 2, node): dolfinx's number for each, with the first axis running fastest */
    const field *given, *tests;
    int64_t dimension, given_count, test_count;
} integral;

INLINE int power(int base, int exponent) { return exponent == 3 ? base * base * base : exponent == 2 ? base * base : exponent ? base : 1; }

/* From nodes to points along one axis; or, with `back`, the transpose. `axis` is the number that lie at points. */
INLINE void along(int dimension, int side, int axis, const double shape[3][3], int back, int add, const lanes *restrict from,
                  lanes *restrict to)
{
    int outer = power(side, dimension - 1 - axis), inner = power(3, axis), rows = back ? side : 3, columns = back ? 3 : side;
    for (int o = 0; o < outer; o++)
        for (int i = 0; i < inner; i++)
            for (int r = 0; r < rows; r++) {
                lanes sum = add ? to[(o * rows + r) * inner + i] : ALL(0);
                for (int c = 0; c < columns; c++) sum += (back ? shape[c][r] : shape[r][c]) * from[(o * columns + c) * inner + i];
                to[(o * rows + r) * inner + i] = sum;
            }
}

/* The slots at the points, from the values at the nodes. */
INLINE void interpolate(int dimension, int side, const integral *of, const field *f, int slopes, const int *cells, lanes *slots)
{
    lanes stages[3][SLOTS * POINTS];
    const int *dofs[LANES], *order = of->order[side - 2], points = power(3, dimension);
    for (int l = 0; l < LANES; l++) dofs[l] = f->dofs + f->width * cells[l] + f->offset;
#define AT(l, n) f->values[f->step * dofs[l][order[n]]]
    for (int n = 0; n < power(side, dimension); n++) stages[0][n] = (lanes)EACH(AT, n);
#pragma GCC unroll 3
    for (int axis = 0; axis < dimension; axis++) {
        lanes *to = axis + 1 < dimension ? stages[axis + 1] : slots;
        for (int s = 0; s < (slopes ? axis + 2 : 1); s++)
            along(dimension, side, axis, of->shapes[side - 2][s > axis], 0, 0, stages[axis] + (s > axis ? 0 : s) * points, to + s * points);
    }
}

/* Its transpose, which is added to the first `count` cells' nodes. */
INLINE void distribute(int dimension, int side, const integral *of, const field *f, const int *present, const int *cells,
                       int count, const lanes *slots)
{
    lanes stages[3][SLOTS * POINTS];
    const int *order = of->order[side - 2], points = power(3, dimension), slopes = present[1];
#pragma GCC unroll 3
    for (int axis = dimension - 1; axis >= 0; axis--) {
        const lanes *from = axis + 1 < dimension ? stages[axis + 1] : slots;
        for (int s = 0; s < (slopes ? axis + 1 : 1); s++)
            along(dimension, side, axis, of->shapes[side - 2][0], 1, 0, from + s * points, stages[axis] + s * points);
        if (slopes) along(dimension, side, axis, of->shapes[side - 2][1], 1, 1, from + (axis + 1) * points, stages[axis]);
    }
    for (int l = 0; l < count; l++) {
        const int *dofs = f->dofs + f->width * cells[l] + f->offset;
        for (int n = 0; n < power(side, dimension); n++) f->values[dofs[order[n]]] += stages[0][n][l];
    }
}

/* With the sizes known at compile time, the loops unroll. */
#define SIZED(routine, of, f, ...) \
    (of->dimension == 3 ? (f)->side == 3 ? routine(3, 3, of, f, __VA_ARGS__) : routine(3, 2, of, f, __VA_ARGS__) \
                        : (f)->side == 3 ? routine(2, 3, of, f, __VA_ARGS__) : routine(2, 2, of, f, __VA_ARGS__))

/* The integrand's factors on the cells from `first`. Spare lanes repeat the last cell. */
static void evaluate(const integral *of, const double *constants, const int *cells, int first, int count, lanes *given, void *factors)
{
    int group[LANES], size = (of->dimension + 1) * power(3, of->dimension);
    for (int l = 0; l < LANES; l++) group[l] = cells[first + l < count ? first + l : count - 1];
    for (int f = 0; f < of->given_count; f++)
        if (of->needs[f]) SIZED(interpolate, of, of->given + f, of->needs[f] > 1, group, given + f * size);
    of->integrand(given, constants, of->weights, factors);
}

static lanes *zeros(size_t count)
{
    lanes *made = aligned_alloc(sizeof(lanes), count * sizeof(lanes));
    return made ? memset(made, 0, count * sizeof(lanes)) : NULL;
}

/* Add a linear form to the values of the tests. Returns 1 without memory, as does the next. */
int add_vector(const integral *of, const double *constants, int count, const int *cells)
{
    int slots = of->dimension + 1, size = slots * power(3, of->dimension);
    lanes *factors = zeros((of->test_count + of->given_count) * size);
    if (!factors) return 1;
    for (int first = 0; first < count; first += LANES) {
        evaluate(of, constants, cells, first, count, factors + of->test_count * size, factors);
        for (int f = 0; f < of->test_count; f++)
            if (of->present[f * slots] || of->present[f * slots + 1])
                SIZED(distribute, of, of->tests + f, of->present + f * slots, cells + first,
                      count - first < LANES ? count - first : LANES, factors + f * size);
    }
    free(factors);
    return 0;
}

/* From three points along an axis to each pair of a test's and a trial's node along it. */
INLINE void pair_up(int outer, int pairs, int inner, float products[9][3], int add, const wide *restrict from, wide *restrict to)
{
    for (int o = 0; o < outer; o++, from += 3 * inner, to += pairs * inner)
        for (int i = 0; i < inner; i++)
            for (int p = 0; p < pairs; p++) {
                wide sum = products[p][0] * from[i] + products[p][1] * from[inner + i] + products[p][2] * from[2 * inner + i];
                to[p * inner + i] = add ? to[p * inner + i] + sum : sum;
            }
}

/* The block of one test and one trial field, by their pairs of nodes along each axis; or NULL if it is zero.
 * Once an axis is done, a slope along it is carried on as a value is, so that ever fewer pairs of slots remain. */
static const wide *block(const integral *of, int test, int trial, const wide *factors, wide *work)
{
    int dimension = of->dimension, slots = dimension + 1, rows = of->tests[test].side, columns = of->tests[trial].side;
    int pairs = rows * columns;
    const wide *parts[SLOTS][SLOTS];
    float products[2][2][9][3];
    for (int a = 0; a < slots; a++)
        for (int b = 0; b < slots; b++) {
            int entry = ((test * slots + a) * of->test_count + trial) * slots + b;
            parts[a][b] = of->present[entry] ? factors + entry * power(3, dimension) : NULL;
            for (int p = 0; p < pairs && a < 2 && b < 2; p++)
                for (int q = 0; q < 3; q++)
                    products[a][b][p][q] = of->shapes[rows - 2][a][q][p / columns] * of->shapes[columns - 2][b][q][p % columns];
        }
    for (int axis = dimension - 1; axis >= 0; axis--) {
        int outer = power(pairs, dimension - 1 - axis), inner = power(3, axis), slope = axis + 1;
        wide *next[SLOTS][SLOTS] = {{NULL}};
        for (int a = 0; a <= slope; a++)
            for (int b = 0; b <= slope; b++) {
                if (!parts[a][b]) continue;
                wide **to = &next[a % slope][b % slope];
                int add = *to != NULL;
                if (!add) *to = work, work += outer * pairs * inner;
                if (pairs == 9 && add) pair_up(outer, 9, inner, products[a / slope][b / slope], 1, parts[a][b], *to);
                else if (pairs == 9) pair_up(outer, 9, inner, products[a / slope][b / slope], 0, parts[a][b], *to);
                else pair_up(outer, pairs, inner, products[a / slope][b / slope], add, parts[a][b], *to);
            }
        memcpy(parts, next, sizeof parts);
    }
    return parts[0][0];
}

/* The element matrices of a bilinear form, in single precision and by rows. */
int fill_matrices(const integral *of, const double *constants, int count, const int *cells, float *matrices)
{
    enum { MOST_PAIRS = POINTS * POINTS, WORK = 9 * 81 + 4 * 243 + MOST_PAIRS };
    int fields = of->test_count, slots = of->dimension + 1, points = power(3, of->dimension), size = of->tests->width;
    int entries = fields * slots * fields * slots * points, (*places)[MOST_PAIRS] = malloc(fields * fields * sizeof *places);
    lanes *given = zeros(of->given_count * slots * points + entries + WORK);
    if (!given || !places) return free(given), free(places), 1;
    wide *factors = (wide *)(given + of->given_count * slots * points);
    for (int k = 0; k < fields * fields; k++) {
        const field *test = of->tests + k / fields, *trial = of->tests + k % fields;
        int rows = test->side, columns = trial->side;
        for (int n = 0; n < power(rows * columns, of->dimension); n++) {
            int row = 0, column = 0;
            for (int axis = 0, rest = n; axis < of->dimension; axis++, rest /= rows * columns)
                row += rest / columns % rows * power(rows, axis), column += rest % columns * power(columns, axis);
            places[k][n] = (test->offset + of->order[rows - 2][row]) * size + trial->offset + of->order[columns - 2][column];
        }
    }
    for (int first = 0; first < count; first += WIDE) {
        for (int half = 0; half < 2; half++)
            evaluate(of, constants, cells, first + half * LANES, count, given, (singles *)factors + half);
        for (int k = 0; k < fields * fields; k++) {
            const float *found = (const float *)block(of, k / fields, k % fields, factors, factors + entries);
            int length = power(of->tests[k / fields].side * of->tests[k % fields].side, of->dimension);
            for (int l = 0; l < WIDE && first + l < count; l++) {
                float *restrict matrix = matrices + (size_t)(first + l) * size * size;
                for (int n = 0; n < length; n++) matrix[places[k][n]] = found ? found[n * WIDE + l] : 0;
            }
        }
    }
    free(given), free(places);
    return 0;
}
