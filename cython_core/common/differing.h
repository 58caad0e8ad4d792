/* The bits in which two rows differ. They have a multiple of four words. */
#ifndef MC_DIFFERING_H
#define MC_DIFFERING_H
#include "bits.h"

MC_INLINE int mc_count_differing(const uint64_t *x, const uint64_t *y, ptrdiff_t words) {
    ptrdiff_t w = 0;
    int total = 0;
#if defined(__AVX2__) /* Each half of a byte looks up its count. A byte can sum eight rounds. */
    const __m256i half = _mm256_set1_epi8(15), counts = _mm256_broadcastsi128_si256(
        _mm_setr_epi8(0, 1, 1, 2, 1, 2, 2, 3, 1, 2, 2, 3, 2, 3, 3, 4));
    for (; w + 32 <= words; w += 32) {
        __m256i sums = _mm256_setzero_si256();
        __m128i pair;
        int i;
        for (i = 0; i < 32; i += 4) {
            __m256i low = _mm256_xor_si256(_mm256_loadu_si256((const __m256i *)(x + w + i)),
                                           _mm256_loadu_si256((const __m256i *)(y + w + i)));
            __m256i high = _mm256_and_si256(_mm256_srli_epi16(low, 4), half);
            sums = _mm256_add_epi8(sums, _mm256_shuffle_epi8(counts, _mm256_and_si256(low, half)));
            sums = _mm256_add_epi8(sums, _mm256_shuffle_epi8(counts, high));
        }
        sums = _mm256_sad_epu8(sums, _mm256_setzero_si256());
        pair = _mm_add_epi32(_mm256_castsi256_si128(sums), _mm256_extracti128_si256(sums, 1));
        total += _mm_cvtsi128_si32(_mm_add_epi32(pair, _mm_srli_si128(pair, 8)));
    }
#endif
    for (; w < words; w += 4)
        total += mc_popcount(x[w] ^ y[w]) + mc_popcount(x[w + 1] ^ y[w + 1])
               + mc_popcount(x[w + 2] ^ y[w + 2]) + mc_popcount(x[w + 3] ^ y[w + 3]);
    return total;
}
#endif
