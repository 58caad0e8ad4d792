/* Vector code. Every branch computes the same values, so all builds search alike. */
#ifndef MC_SIMD_H
#define MC_SIMD_H
#include <string.h>
#include "bits.h"
#if defined(MC_EMULATE_AVX512)
#include "emulated_avx512.h"
#endif

/* A lane is the widest register at hand, and holds MC_LANE words. mc_but(a, b) is a & ~b;
   mc_nonzero has one bit for each word that is not zero. */
#if defined(__AVX512F__) || defined(MC_EMULATE_AVX512)
#define MC_LANE 8
typedef __m512i mc_lane;
#define mc_load(p) _mm512_loadu_si512((const void *)(p))
#define mc_store(p, a) _mm512_storeu_si512((void *)(p), a)
#define mc_fill(x) _mm512_set1_epi64((long long)(x))
#define mc_and _mm512_and_si512
#define mc_or _mm512_or_si512
#define mc_xor _mm512_xor_si512
#define mc_but(a, b) _mm512_andnot_si512(b, a)
#define mc_add _mm512_add_epi64
#define mc_left _mm512_slli_epi64
#define mc_right _mm512_srli_epi64
MC_INLINE unsigned mc_nonzero(mc_lane a) { return _mm512_test_epi64_mask(a, a); }
#elif defined(__AVX2__)
#define MC_LANE 4
typedef __m256i mc_lane;
#define mc_load(p) _mm256_loadu_si256((const __m256i *)(p))
#define mc_store(p, a) _mm256_storeu_si256((__m256i *)(p), a)
#define mc_fill(x) _mm256_set1_epi64x((long long)(x))
#define mc_and _mm256_and_si256
#define mc_or _mm256_or_si256
#define mc_xor _mm256_xor_si256
#define mc_but(a, b) _mm256_andnot_si256(b, a)
#define mc_add _mm256_add_epi64
#define mc_left _mm256_slli_epi64
#define mc_right _mm256_srli_epi64
MC_INLINE unsigned mc_nonzero(mc_lane a) {
    mc_lane zero = _mm256_cmpeq_epi64(a, _mm256_setzero_si256());
    return 15u ^ (unsigned)_mm256_movemask_pd(_mm256_castsi256_pd(zero));
}
#else
#define MC_LANE 1
typedef uint64_t mc_lane;
#define mc_load(p) (*(p))
#define mc_store(p, a) (*(p) = (a))
#define mc_fill(x) ((uint64_t)(x))
#define mc_and(a, b) ((a) & (b))
#define mc_or(a, b) ((a) | (b))
#define mc_xor(a, b) ((a) ^ (b))
#define mc_but(a, b) ((a) & ~(b))
#define mc_add(a, b) ((a) + (b))
#define mc_left(a, n) ((a) << (n))
#define mc_right(a, n) ((a) >> (n))
MC_INLINE unsigned mc_nonzero(mc_lane a) { return a != 0; }
#endif

/* For the 8 words of `sets`, each folded to 32 bits: which are zero, and which have at most one bit. */
MC_INLINE void mc_test_eight(const mc_lane *sets, unsigned *empty, unsigned *tight) {
#if MC_LANE > 1
#if MC_LANE == 8
    __m256i all = _mm512_cvtepi64_epi32(mc_or(sets[0], mc_right(sets[0], 32)));
#else
    __m256 low = _mm256_castsi256_ps(sets[0]), high = _mm256_castsi256_ps(sets[1]);
    __m256 both = _mm256_or_ps(_mm256_shuffle_ps(low, high, 0x88), _mm256_shuffle_ps(low, high, 0xdd));
    __m256i all = _mm256_permute4x64_epi64(_mm256_castps_si256(both), 0xd8);
#endif
    __m256i zero = _mm256_setzero_si256();
    __m256i rest = _mm256_and_si256(all, _mm256_add_epi32(all, _mm256_set1_epi32(-1)));
    *empty = (unsigned)_mm256_movemask_ps(_mm256_castsi256_ps(_mm256_cmpeq_epi32(all, zero)));
    *tight = (unsigned)_mm256_movemask_ps(_mm256_castsi256_ps(_mm256_cmpeq_epi32(rest, zero)));
#else
    int i;
    *empty = *tight = 0;
    for (i = 0; i < 8; i++) {
        uint32_t all = (uint32_t)(sets[i] | sets[i] >> 32);
        *empty |= (unsigned)(all == 0) << i;
        *tight |= (unsigned)((all & (all - 1)) == 0) << i;
    }
#endif
}

/* One round of the 64 by 64 transpose: swaps the off-diagonal squares of side `step`. */
MC_INLINE void mc_swap_squares(uint64_t *tile, const int step, uint64_t mask) {
    int base, i;
    if (step >= MC_LANE) {
        for (base = 0; base < 64; base += 2 * step)
            for (i = base; i < base + step; i += MC_LANE) {
                mc_lane a = mc_load(tile + i), b = mc_load(tile + i + step);
                mc_lane moved = mc_and(mc_xor(mc_right(a, step), b), mc_fill(mask));
                mc_store(tile + i, mc_xor(a, mc_left(moved, step)));
                mc_store(tile + i + step, mc_xor(b, moved));
            }
        return;
    }
#if MC_LANE > 1 /* Both rows of a pair share a register. */
    for (i = 0; i < 64; i += MC_LANE) {
        mc_lane a = mc_load(tile + i), other, taken, kept;
#if MC_LANE == 8
        __mmask8 upper = step == 4 ? 0xf0 : step == 2 ? 0xcc : 0xaa;
        other = step == 4 ? _mm512_shuffle_i64x2(a, a, 0x4e)
              : step == 2 ? _mm512_permutex_epi64(a, 0x4e) : _mm512_permutex_epi64(a, 0xb1);
        taken = _mm512_mask_blend_epi64(upper, mc_left(other, step), mc_right(other, step));
        kept = _mm512_mask_blend_epi64(upper, mc_fill(mask), mc_fill(~mask));
#else
        mc_lane upper = step == 2 ? _mm256_set_epi64x(-1, -1, 0, 0) : _mm256_set_epi64x(-1, 0, -1, 0);
        other = step == 2 ? _mm256_permute4x64_epi64(a, 0x4e) : _mm256_shuffle_epi32(a, 0x4e);
        taken = _mm256_blendv_epi8(mc_left(other, step), mc_right(other, step), upper);
        kept = mc_xor(mc_fill(mask), upper);
#endif
        mc_store(tile + i, mc_or(mc_and(a, kept), mc_but(taken, kept)));
    }
#endif
}

static inline void mc_transpose(uint64_t *tile) {
    mc_swap_squares(tile, 32, 0x00000000ffffffffu);
    mc_swap_squares(tile, 16, 0x0000ffff0000ffffu);
    mc_swap_squares(tile, 8, 0x00ff00ff00ff00ffu);
    mc_swap_squares(tile, 4, 0x0f0f0f0f0f0f0f0fu);
    mc_swap_squares(tile, 2, 0x3333333333333333u);
    mc_swap_squares(tile, 1, 0x5555555555555555u);
}
#endif
