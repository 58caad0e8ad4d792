/* Single-word intrinsics. mc_lowest and mc_highest are undefined for a zero word. */
#ifndef MC_BITS_H
#define MC_BITS_H
#include <stddef.h>
#include <stdint.h>

#if defined(_MSC_VER) && !defined(__clang__)
#include <intrin.h>
#define MC_INLINE static __forceinline
#define mc_prefetch(p) ((void)(p))
MC_INLINE int mc_lowest(uint64_t x) { unsigned long i; _BitScanForward64(&i, x); return (int)i; }
MC_INLINE int mc_highest(uint64_t x) { unsigned long i; _BitScanReverse64(&i, x); return (int)i; }
#else
#define MC_INLINE static inline __attribute__((always_inline))
#define mc_prefetch(p) __builtin_prefetch(p)
MC_INLINE int mc_lowest(uint64_t x) { return __builtin_ctzll(x); }
MC_INLINE int mc_highest(uint64_t x) { return 63 - __builtin_clzll(x); }
#endif

#if defined(__AVX2__)
#include <immintrin.h>
#define MC_HAS_PEXT 1
MC_INLINE uint64_t mc_trailing_zeros(uint64_t x) { return _tzcnt_u64(x); }
MC_INLINE int mc_popcount(uint64_t x) { return (int)_mm_popcnt_u64(x); }
MC_INLINE uint64_t mc_pext(uint64_t x, uint64_t mask) { return _pext_u64(x, mask); }
#else
#define MC_HAS_PEXT 0
MC_INLINE uint64_t mc_trailing_zeros(uint64_t x) {
    return (uint64_t)mc_lowest(x | (uint64_t)1 << 63) + (x == 0);
}
MC_INLINE int mc_popcount(uint64_t x) {
#if defined(__aarch64__)
    return __builtin_popcountll(x);
#else
    x -= (x >> 1) & 0x5555555555555555u;
    x = (x & 0x3333333333333333u) + ((x >> 2) & 0x3333333333333333u);
    return (int)((((x + (x >> 4)) & 0x0f0f0f0f0f0f0f0fu) * 0x0101010101010101u) >> 56);
#endif
}
MC_INLINE uint64_t mc_pext(uint64_t x, uint64_t mask) {
    uint64_t packed = 0, bit = 1;
    for (; mask; mask &= mask - 1, bit <<= 1)
        if (x & mask & (0 - mask)) packed |= bit;
    return packed;
}
#endif

/* Choices that no branch predictor could learn. Compilers may turn the plain forms into jumps. */
#if defined(__x86_64__) && defined(__GNUC__)
MC_INLINE const void *mc_if_any(uint64_t word, const void *then, const void *otherwise) {
    __asm__("test %1, %1; cmovz %2, %0" : "+&r"(then) : "r"(word), "r"(otherwise) : "cc");
    return then;
}
MC_INLINE uint64_t mc_or_next(uint64_t word, uint64_t next, size_t *place) {
    __asm__("cmp $1, %0; cmovc %2, %0; adc $0, %1" : "+&r"(word), "+&r"(*place) : "r"(next) : "cc");
    return word;
}
#else
MC_INLINE const void *mc_if_any(uint64_t word, const void *then, const void *otherwise) {
    return word ? then : otherwise;
}
MC_INLINE uint64_t mc_or_next(uint64_t word, uint64_t next, size_t *place) {
    *place += word == 0;
    return word | (next & (0 - (uint64_t)(word == 0)));
}
#endif

/* Position of the set bit that has `rank` set bits below it. */
MC_INLINE int mc_select(uint64_t x, int rank) {
#if defined(__AVX512F__) || (defined(MC_EMULATE_AVX512) && defined(__BMI2__))
    /* Every CPU with AVX-512 has a fast pdep. */
    return mc_lowest(_pdep_u64((uint64_t)1 << rank, x));
#else
    while (rank--) x &= x - 1;
    return mc_lowest(x);
#endif
}
#endif
