"""Which kernel builds this CPU and operating system can run."""

from libc.stdint cimport uint32_t, uint64_t


cdef extern from "cpu_query.h":
    void mc_cpuid(uint32_t leaf, uint32_t* registers)
    uint64_t mc_saved_state()
    bint MC_IS_EMULATED

cdef enum:
    EAX, EBX, ECX, EDX


cdef uint32_t query(uint32_t leaf, int which):
    cdef uint32_t registers[4]
    mc_cpuid(leaf & 0x80000000U, registers)
    if registers[EAX] < leaf:
        return 0
    mc_cpuid(leaf, registers)
    return registers[which]


def _has(flags, *positions):
    return all(flags >> position & 1 for position in positions)


def runnable_builds():
    """Names of the instruction sets that work here, narrowest first."""
    builds = ["generic"]
    # POPCNT, OSXSAVE and AVX; BMI1, AVX2 and BMI2; LZCNT; then the OS must save YMM registers.
    if (_has(query(1, ECX), 23, 27, 28) and _has(query(7, EBX), 3, 5, 8)
            and _has(query(0x80000001U, ECX), 5) and _has(mc_saved_state(), 1, 2)):
        builds.append("avx2")
        # AVX-512 F, DQ, BW and VL; the OS must save mask and ZMM registers.
        if _has(query(7, EBX), 16, 17, 30, 31) and _has(mc_saved_state(), 5, 6, 7):
            builds.append("avx512")
    if MC_IS_EMULATED and "avx512" not in builds:
        builds.append("avx512")
    return builds


def has_fast_pext():
    """False on AMD and Hygon before Zen 3, where pext is microcoded."""
    cdef uint32_t signature = query(1, EAX)
    family = (signature >> 8 & 0xf) + (signature >> 20 & 0xff)
    vendor = int(query(0, EBX)).to_bytes(4, "little")
    return vendor not in (b"Auth", b"Hygo") or family >= 0x19


def has_fast_avx512():
    """False on Intel before Ice Lake, which slows its clock for it. VBMI2 marks the later CPUs."""
    return _has(query(7, ECX), 6)
