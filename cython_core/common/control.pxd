# The search control that every kernel obeys: limits, the stop flag and the shared incumbent.

from cpython.pycapsule cimport PyCapsule_GetPointer
from libc.stdint cimport int64_t, uint8_t
from libc.string cimport memcpy

from cython_core.common.bitset cimport vertex_t
from cython_core.common.knapsacks cimport Knapsacks, charge, pack


cdef extern from "platform.h" nogil:
    int64_t read "mc_read"(const int64_t* value) noexcept
    int64_t exchange "mc_exchange"(int64_t* value, int64_t replacement) noexcept
    int64_t fetch_add "mc_fetch_add"(int64_t* value, int64_t amount) noexcept
    double now "mc_now"() noexcept
    void yield_cpu "mc_yield"() noexcept

cdef extern from "pythread.h" nogil:
    unsigned long PyThread_get_thread_ident() noexcept

cdef enum Reason:
    RUNNING, TIME_LIMIT, ITERATION_LIMIT, INTERRUPTED

cdef enum Counter:
    NODES, MOVES, RESTARTS

cdef enum:
    HISTORY = 1024

# Shared by a search and all its sub-searches.
cdef struct Limits:
    int64_t reason
    int64_t iterations_left
    int64_t counts[3]
    double started
    double deadline
    # The calling thread returns to Python now and then, for Ctrl-C and progress.
    unsigned long caller
    double next_tick
    void (*tick)(void* owner) noexcept nogil
    void* owner

# How often and how far the incumbent has risen and the bound has fallen.
cdef struct Tally:
    int64_t solutions, rise, bounds, fall

cdef struct Control:
    Limits* limits
    int64_t best  # The value to beat. A sub-search may start with one that it has no clique for.
    int64_t goal  # The lower of the target and the proven upper bound.
    int64_t paused  # Ends the round for helper threads.
    int64_t hungry  # A thread is out of work.
    const int64_t* weights  # NULL if every vertex counts 1.
    int64_t lock
    int size
    vertex_t* vertices
    int improvements
    double* history_seconds
    int64_t* history_values
    int64_t moves_to_best
    # An engine can take its turn on one thread while another engine's helpers are at work.
    unsigned long guest
    Tally tallies[2]  # Of all other threads, and of that one.
    # A search of a subgraph passes its cliques up: renumbered by `ids`, after `chosen`.
    Control* parent
    const vertex_t* ids
    const vertex_t* chosen
    int n_chosen
    int64_t chosen_value
    int64_t attained  # The optimum is known to be at least this. Unlike `best`, it is no floor.
    # The flags of a debug solution, or NULL. Kernels check their steps against it.
    const uint8_t* debug
    int debug_size
    int64_t debug_value
    int64_t lost_by  # The `Loss` of the first step that failed that check.
    Knapsacks knapsacks
    int64_t* capacities_left  # Scratch, under the lock.
    bint has_overrun  # It lacks its parent's knapsacks, and has found a set that does not fit.

cdef enum Loss:
    NO_LOSS, BY_BOUND, BY_CUT, BY_FIXING, BY_OVERLOAD

# One thread's account of steps. It asks the control only when its credit runs out.
cdef struct Meter:
    Control* control
    Counter counter
    int64_t credit
    int64_t granted
    int64_t quota
    int64_t stride
    double polled


cdef inline Control* control_of(object search_control) except NULL:
    return <Control*>PyCapsule_GetPointer(search_control.capsule, "maxclique.control")


cdef inline void acquire(Control* control) noexcept nogil:
    while exchange(&control.lock, 1):
        yield_cpu()


cdef inline void release(Control* control) noexcept nogil:
    exchange(&control.lock, 0)


cdef inline int64_t best_value(const Control* control) noexcept nogil:
    return read(&control.best)


cdef inline int64_t weight_of(const Control* control, int v) noexcept nogil:
    return control.weights[v] if control.weights != NULL else 1


cdef inline int64_t value_of(const Control* control, const vertex_t* vertices,
                             int size) noexcept nogil:
    cdef int64_t total = 0
    cdef int i
    for i in range(size):
        total += weight_of(control, vertices[i])
    return total


cdef inline bint must_keep_debug(const Control* control) noexcept nogil:
    """Whether there is a debug solution that no step may cut off."""
    return control.debug != NULL and control.debug_value > best_value(control)


cdef inline void report_loss(Control* control, Loss loss) noexcept nogil:
    if read(&control.lost_by) == NO_LOSS:
        exchange(&control.lost_by, loss)


cdef inline void halt(Limits* limits, Reason reason) noexcept nogil:
    if read(&limits.reason) == RUNNING:
        exchange(&limits.reason, reason)


cdef inline bint out_of_time(Limits* limits, double time) noexcept nogil:
    if time >= limits.deadline:
        halt(limits, TIME_LIMIT)
    elif PyThread_get_thread_ident() == limits.caller and time >= limits.next_tick:
        limits.tick(limits.owner)
    return read(&limits.reason) != RUNNING


cdef inline bint must_stop(Control* control) noexcept nogil:
    """For work that is not counted in steps, such as ordering."""
    return best_value(control) >= read(&control.goal) or out_of_time(control.limits, now())


cdef inline bint stopped_after(Control* control, int64_t* work, int64_t more) noexcept nogil:
    """`must_stop` for a loop of small, uneven steps: it asks only once enough work has piled up."""
    work[0] += more + 1
    if work[0] < 1 << 15:
        return False
    work[0] = 0
    return must_stop(control)


cdef inline Tally* own_tally(Control* control) noexcept nogil:
    """The caller must hold the lock."""
    return control.tallies + (control.guest == PyThread_get_thread_ident())


cdef inline void _publish(Control* control, int size, int64_t value) noexcept nogil:
    cdef int entry = min(control.improvements, HISTORY - 1)
    cdef Tally* tally = own_tally(control)
    tally.solutions += 1
    tally.rise += value - best_value(control)
    control.size = size
    exchange(&control.attained, max(read(&control.attained), value))
    control.history_seconds[entry] = now() - control.limits.started
    control.history_values[entry] = value
    control.improvements = entry + 1
    control.moves_to_best = read(&control.limits.counts[<int>MOVES])
    exchange(&control.best, value)


cdef inline bint _is_within_limits(Control* control, const vertex_t* vertices, int size,
                                   const Control* child) noexcept nogil:
    """With a child, the set is that one's."""
    cdef int i, v, is_undoing, packed = 0, n_chosen = 0 if child == NULL else child.n_chosen
    for is_undoing in range(2):
        for i in range(packed if is_undoing else size + n_chosen):
            v = (vertices[i] if child == NULL else child.ids[vertices[i]] if i < size
                 else child.chosen[i - size])
            if is_undoing:
                charge(&control.knapsacks, control.capacities_left, v, -1)
            elif pack(&control.knapsacks, control.capacities_left, v):
                packed += 1
            else:
                break
    return packed == size + n_chosen


cdef inline void record(Control* control, const vertex_t* vertices, int size,
                        int64_t value) noexcept nogil:
    """Keep the clique if it beats the incumbent, here and in the enclosing searches."""
    cdef Control* parent
    cdef int i
    acquire(control)
    if control.knapsacks.n_rows and not _is_within_limits(control, vertices, size, NULL):
        report_loss(control, BY_OVERLOAD)
    elif value > best_value(control):
        memcpy(control.vertices, vertices, size * sizeof(vertex_t))
        _publish(control, size, value)
        while control.parent != NULL:
            parent = control.parent
            value = best_value(control) + control.chosen_value
            acquire(parent)
            if value > best_value(parent) and parent.knapsacks.n_rows and not _is_within_limits(
                    parent, control.vertices, control.size, control):
                control.has_overrun, value = True, 0
                exchange(&control.goal, 0)
            if value <= best_value(parent):
                release(parent)
                break
            for i in range(control.n_chosen):
                parent.vertices[i] = control.chosen[i]
            for i in range(control.size):
                parent.vertices[control.n_chosen + i] = control.ids[control.vertices[i]]
            _publish(parent, control.n_chosen + control.size, value)
            release(control)
            control = parent
    release(control)


cdef inline Meter open_meter(Control* control, Counter counter, int64_t quota) noexcept nogil:
    cdef Meter meter
    meter.control = control
    meter.counter = counter
    meter.credit = meter.granted = 0
    meter.quota = quota
    meter.stride = 4
    meter.polled = now()
    return meter


cdef inline void settle(Meter* meter) noexcept nogil:
    """Book the steps taken and return the rest, so that the next step polls."""
    cdef Limits* limits = meter.control.limits
    if meter.credit:
        fetch_add(&limits.iterations_left, meter.credit)
    fetch_add(&limits.counts[<int>meter.counter], meter.granted - meter.credit)
    meter.quota += meter.credit
    meter.credit = meter.granted = 0


cdef inline bint refill(Meter* meter) noexcept nogil:
    cdef Control* control = meter.control
    cdef double time = now()
    cdef int64_t wanted, left
    settle(meter)
    if (meter.quota <= 0 or best_value(control) >= read(&control.goal)
            or out_of_time(control.limits, time) or read(&control.paused)):
        return False
    # Poll about every 0.1 ms. The stride never changes which steps are taken.
    if time - meter.polled < 5e-5:
        meter.stride = min(2 * meter.stride, 1024)
    elif time - meter.polled > 2e-4:
        meter.stride = max(meter.stride // 4, 1)
    meter.polled = time
    wanted = min(meter.stride, meter.quota)
    left = fetch_add(&control.limits.iterations_left, -wanted)
    meter.credit = meter.granted = max(0, min(wanted, left))
    meter.quota -= meter.granted
    if meter.granted < wanted:
        fetch_add(&control.limits.iterations_left, wanted - meter.granted)
    if meter.granted == 0:
        halt(control.limits, ITERATION_LIMIT)
    return meter.granted > 0


cdef inline bint step(Meter* meter) noexcept nogil:
    """Pay for one node or move. False means that the kernel must return."""
    if meter.credit == 0 and not refill(meter):
        return False
    meter.credit -= 1
    return True


cdef inline void offer_weighted(Meter* meter, const vertex_t* vertices, int size,
                                int64_t value) noexcept nogil:
    """Report a clique. If it ends the search, the very next step says so."""
    if value > best_value(meter.control):
        settle(meter)
        record(meter.control, vertices, size, value)


cdef inline void offer(Meter* meter, const vertex_t* vertices, int size) noexcept nogil:
    offer_weighted(meter, vertices, size, size)


cdef inline void count_restart(Meter* meter) noexcept nogil:
    fetch_add(&meter.control.limits.counts[<int>RESTARTS], 1)
