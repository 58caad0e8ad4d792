/* A weighted sum of rows of 16 floats. Left to themselves, compilers vectorise the wrong loop. */
#ifndef MC_FLOATS_H
#define MC_FLOATS_H
#include <stdint.h>
#include <string.h>

static inline void mc_sum_rows(float *out, const float *rows, const int *picked,
                               const float *factors, int64_t count) {
    int64_t i;
#if defined(__GNUC__)
    typedef float quad __attribute__((vector_size(16)));
    quad total[4] = {{0}}, row;
    int c;
    for (i = 0; i < count; i++)
        for (c = 0; c < 4; c++) {
            memcpy(&row, rows + 16 * (int64_t)picked[i] + 4 * c, sizeof row);
            total[c] += factors[i] * row;
        }
#else
    float total[16] = {0};
    int c;
    for (i = 0; i < count; i++)
        for (c = 0; c < 16; c++) total[c] += factors[i] * rows[16 * (int64_t)picked[i] + c];
#endif
    memcpy(out, total, sizeof total);
}
#endif
