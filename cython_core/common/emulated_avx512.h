/* AVX-512 on any CPU, through SIMDe, so that this branch can be tested. No release uses it. */
#ifndef MC_EMULATED_AVX512_H
#define MC_EMULATED_AVX512_H
#define SIMDE_ENABLE_NATIVE_ALIASES
#include <simde/x86/avx512.h>

#define __mmask8 simde__mmask8

/* SIMDe 0.7 lacks these two. Each pair of bits in `order` picks one of four. */
#ifndef _mm512_permutex_epi64
#define _mm512_permutex_epi64 mc_pick_words_in_halves
static inline __m512i mc_pick_words_in_halves(__m512i a, int order) {
    uint64_t given[8], picked[8];
    int i;
    _mm512_storeu_si512(given, a);
    for (i = 0; i < 8; i++) picked[i] = given[(i & 4) + (order >> 2 * (i & 3) & 3)];
    return _mm512_loadu_si512(picked);
}
#endif

#ifndef _mm512_shuffle_i64x2
#define _mm512_shuffle_i64x2 mc_pick_quarters
static inline __m512i mc_pick_quarters(__m512i low, __m512i high, int order) {
    uint64_t given[2][8], picked[8];
    int i;
    _mm512_storeu_si512(given[0], low);
    _mm512_storeu_si512(given[1], high);
    for (i = 0; i < 8; i++) picked[i] = given[i / 4][2 * (order >> (i & 6) & 3) + (i & 1)];
    return _mm512_loadu_si512(picked);
}
#endif
#endif
