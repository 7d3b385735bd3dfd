/* The faces' part of element matrices, which are in single precision and stored by rows. */
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

typedef float real;
typedef void form_kernel(double *, const double *, const double *, const double *, const int *, const uint8_t *, void *);

/* Add the matrix of an FFCx kernel on each face (cell, side) to the element matrix that `targets` names. */
void add_faces(form_kernel *kernel, int count, const int *faces, const int *targets, const double *coefficients,
               int stride, const double *constants, const double *points, const int *cell_points, int nodes, int size,
               real *matrices)
{
    double *matrix = malloc(sizeof(double) * size * size), corners[27 * 3];
    const uint8_t permutation = 0;
    for (int e = 0; e < count; e++) {
        if (targets[e] < 0) continue;
        for (int i = 0; i < nodes; i++)
            memcpy(corners + 3 * i, points + 3 * (size_t)cell_points[(size_t)faces[2 * e] * nodes + i], 3 * sizeof(double));
        memset(matrix, 0, sizeof(double) * size * size);
        kernel(matrix, coefficients + (size_t)e * stride, constants, corners, faces + 2 * e + 1, &permutation, NULL);
        real *target = matrices + (size_t)targets[e] * size * size;
        for (int i = 0; i < size * size; i++) target[i] += matrix[i];
    }
    free(matrix);
}
