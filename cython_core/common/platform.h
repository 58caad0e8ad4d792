/* Atomic 64-bit integers and a monotonic clock. */
#ifndef MC_PLATFORM_H
#define MC_PLATFORM_H
#include <stdint.h>

#if defined(_MSC_VER) && !defined(__clang__)
#include <intrin.h>
#define mc_read(p) (*(volatile const int64_t *)(p))
#define mc_exchange(p, x) _InterlockedExchange64((volatile int64_t *)(p), x)
#define mc_fetch_add(p, x) _InterlockedExchangeAdd64((volatile int64_t *)(p), x)
#else
#define mc_read(p) __atomic_load_n(p, __ATOMIC_RELAXED)
#define mc_exchange(p, x) __atomic_exchange_n(p, x, __ATOMIC_ACQ_REL)
#define mc_fetch_add(p, x) __atomic_fetch_add(p, x, __ATOMIC_RELAXED)
#endif

#if defined(_WIN32)
#define WIN32_LEAN_AND_MEAN
#include <windows.h>
/* It defines these as nothing, and Cython keeps the names of fields. */
#undef near
#undef far
static inline double mc_now(void) {
    LARGE_INTEGER count, frequency;
    QueryPerformanceCounter(&count);
    QueryPerformanceFrequency(&frequency);
    return (double)count.QuadPart / (double)frequency.QuadPart;
}
#define mc_yield() SwitchToThread()
#else
#include <sched.h>
#include <time.h>
static inline double mc_now(void) {
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}
#define mc_yield() sched_yield()
#endif
#endif
