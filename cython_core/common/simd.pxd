# A lane is the widest register of the build: LANE words. Graph rows are whole lanes long.

from cython_core.common.bitset cimport word_t


cdef extern from "simd.h" nogil:
    enum:
        LANE "MC_LANE"
    ctypedef struct lane_t "mc_lane":
        pass
    lane_t load "mc_load"(const word_t* words) noexcept
    void store "mc_store"(word_t* words, lane_t a) noexcept
    lane_t spread "mc_fill"(word_t word) noexcept
    lane_t both "mc_and"(lane_t a, lane_t b) noexcept
    lane_t either "mc_or"(lane_t a, lane_t b) noexcept
    lane_t differ "mc_xor"(lane_t a, lane_t b) noexcept
    lane_t but "mc_but"(lane_t a, lane_t b) noexcept
    lane_t plus "mc_add"(lane_t a, lane_t b) noexcept
    unsigned nonzero "mc_nonzero"(lane_t a) noexcept
    void test_eight "mc_test_eight"(const lane_t* sets, unsigned* empty, unsigned* tight) noexcept
    void transpose "mc_transpose"(word_t* tile) noexcept
