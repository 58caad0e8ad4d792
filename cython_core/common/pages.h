/* Asking for huge pages. Tables indexed by vertex are read at random, and on small pages nearly
   every read would miss the address cache too. */
#ifndef MC_PAGES_H
#define MC_PAGES_H
#include <stddef.h>
#include <stdint.h>

#if defined(__linux__)
#include <sys/mman.h>
#endif

static inline void mc_prefer_huge_pages(void *block, size_t size) {
#if defined(MADV_HUGEPAGE)
    size_t skipped = (0 - (uintptr_t)block) & 4095;
    if (size >= (size_t)4 << 20) madvise((char *)block + skipped, size - skipped, MADV_HUGEPAGE);
#else
    (void)block, (void)size;
#endif
}
#endif
