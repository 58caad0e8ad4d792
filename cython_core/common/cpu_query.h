/* Raw CPU identification. Off x86-64 every register reads as zero. */
#ifndef MC_CPU_QUERY_H
#define MC_CPU_QUERY_H
#include <stdint.h>

#if defined(MC_EMULATE_AVX512)
#define MC_IS_EMULATED 1
#else
#define MC_IS_EMULATED 0
#endif

#if defined(_MSC_VER) && defined(_M_X64) && !defined(__clang__)
#include <intrin.h>
static void mc_cpuid(uint32_t leaf, uint32_t *r) { __cpuidex((int *)r, (int)leaf, 0); }
static uint64_t mc_saved_state(void) { return _xgetbv(0); }
#elif defined(__x86_64__)
#include <cpuid.h>
static void mc_cpuid(uint32_t leaf, uint32_t *r) { __cpuid_count(leaf, 0, r[0], r[1], r[2], r[3]); }
static uint64_t mc_saved_state(void) {
    uint32_t low, high;
    __asm__ volatile("xgetbv" : "=a"(low), "=d"(high) : "c"(0));
    return (uint64_t)high << 32 | low;
}
#else
static void mc_cpuid(uint32_t leaf, uint32_t *r) { (void)leaf; r[0] = r[1] = r[2] = r[3] = 0; }
static uint64_t mc_saved_state(void) { return 0; }
#endif
#endif
