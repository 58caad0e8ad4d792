# The prover: branch and bound for cliques on bitsets, with an explicit stack.
#
# A node has a clique and its candidates. If the incumbent is k vertices ahead, k colour classes of
# the candidates cannot beat it, so only the vertices outside them need branches: the pivots. Each
# further vertex that is shown to be harmless saves a subtree. These steps do that, cheapest first:
#
#   colouring.pxd   k greedy classes, as in Tomita's MCQ and San Segundo's bitset version BBMC
#   classes.pxd     a vertex joins a class whose neighbours can move, after Re-NUMBER in MCS
#   conflicts.pxd   unit propagation over the classes, after Li, Jiang and Manya's MoMC
#   splitting.pxd   with weights: classes pay shares, after Jiang, Li and Manya's WLMC
#   leaders.pxd     with weights, on even graphs of moderate density: a plain colouring
#
# Our departures: there are no incremental bounds and no failed-literal tests, which cost more than
# they save here; the groups of earlier conflicts stay in use; and a node with many branches is
# copied to fewer words or a better order (repack.pxd), so that most nodes take one to three words.

from libc.stdint cimport int64_t

from cython_core.certifying.notes cimport (
    BRANCH, COLOUR, END, REORDER, SIMPLICIAL, Notes, note, note_list, note_step)
from cython_core.common cimport bitset as b
from cython_core.common.bitset cimport vertex_t, word_t
from cython_core.common.control cimport (
    BY_BOUND, Control, Meter, best_value, must_keep_debug, offer_weighted, read, report_loss,
    settle, step, weight_of)
from cython_core.common.matrix cimport Matrix, induce, row
from cython_core.common.memory cimport reserve, reserve_raw
from cython_core.exact.classes cimport (
    NARROW_CLASSES, NARROW_WORDS, Set1, Set2, Set3, Set4, Set6, Set8)
from cython_core.exact.conflicts cimport Conflicts, narrow_pivots
from cython_core.exact.degeneracy cimport smallest_last
from cython_core.exact.leaders cimport heavy_pivots
from cython_core.exact.repack cimport Level, place_level, sublevel
from cython_core.exact.simplicial cimport take_simplicial, unsettle
from cython_core.exact.splitting cimport NARROW_WEIGHTED_WORDS, Seat, Splitting, weighted_pivots
from cython_core.exact.subsearch cimport Visit, Visitor, level_size, level_width
from cython_core.exact.wide cimport WideClasses, largest_class_first, reserve_wide, wide_pivots

# What is left of one node: the cliques of `candidates` that hold at least one of `pivots`.
cdef struct Frame:
    Level level
    word_t* candidates
    word_t* pivots
    int size  # Vertices chosen above this node.
    int64_t value  # Their weight.
    int64_t best  # The incumbent when the pivots were chosen.
    bint is_simplified

cdef struct Search:
    Conflicts narrow
    WideClasses wide
    Splitting splitting
    Meter meter
    Frame* frames
    int depth
    int stride  # Words between two sets on the stack.
    vertex_t* clique
    word_t* levels
    word_t* levels_end
    word_t* scratch
    word_t* unsettled  # For each simplified frame, what may have become simplicial since.
    vertex_t* order
    bint by_classes  # The order comes from a partition, not from degrees.
    bint by_weight  # Weights fall along it, and the bound of `leaders.pxd` is the one to use.
    bint use_pext
    const Visitor* visitor
    Notes* notes
    size_t before_colouring  # The size of the notes then.
    bint is_observed  # It takes notes, or has a debug solution.


cdef inline Search* new_search(int n, Control* control, bint use_pext, list memory) except NULL:
    """All the memory that a search of up to n candidates will use."""
    cdef Search* search = <Search*>reserve(memory, 1, sizeof(Search))
    # Room for the top level and those below it. A node that finds none stays where it is.
    cdef size_t room = level_size(n) * (16 if n <= 2048 else 3)
    search.levels = <word_t*>reserve_raw(memory, room, sizeof(word_t))
    search.levels_end = search.levels + room
    search.stride = level_width(n)
    search.use_pext = use_pext
    search.frames = <Frame*>reserve_raw(memory, n + 2, sizeof(Frame))
    search.frames.candidates = <word_t*>reserve_raw(
        memory, 2 * (<size_t>n + 2) * search.stride, sizeof(word_t))
    search.frames.pivots = search.frames.candidates + search.stride
    search.unsettled = <word_t*>reserve_raw(
        memory, (<size_t>n + 2) * search.stride, sizeof(word_t))
    search.clique = <vertex_t*>reserve_raw(memory, 2 * <size_t>n + 4, sizeof(vertex_t))
    search.order = search.clique + n + 2
    search.scratch = <word_t*>reserve_raw(memory, 64 * (search.stride + 8), sizeof(word_t))
    reserve_wide(&search.wide, memory, n)
    search.splitting.control, search.splitting.weights = control, control.weights
    search.splitting.unpaid = <int64_t*>reserve_raw(memory, n, sizeof(int64_t))
    search.splitting.seats = <Seat*>reserve_raw(
        memory, min(n, 64 * NARROW_WEIGHTED_WORDS) + 1, sizeof(Seat))
    search.splitting.members, search.splitting.free = search.wide.members, search.wide.alive
    search.is_observed = control.debug != NULL
    return search


cdef inline void take_notes(Search* search, Notes* notes) noexcept:
    search.notes = search.narrow.notes = search.wide.notes = search.splitting.notes = notes
    search.is_observed |= notes != NULL


cdef inline bint choose_pivots(Search* search, const Level* level, const word_t* candidates,
                               int64_t room, word_t* pivots) noexcept nogil:
    """False if no clique of the candidates is worth more than `room`."""
    cdef int words = level.apart.words
    cdef const word_t* rows = level.apart.bits
    cdef Conflicts* state = &search.narrow
    if room <= 0:
        b.copy(pivots, candidates, words)
        return not b.is_empty(pivots, words)
    if search.notes != NULL:
        note_step(search.notes, COLOUR, room)
    if search.by_weight:
        return heavy_pivots(level, search.splitting.weights, candidates, room, pivots,
                            &state.colouring, search.wide.active)
    if search.splitting.weights != NULL:
        return weighted_pivots(level, candidates, room, pivots, &search.splitting, state)
    cdef int k = <int>room
    if k > NARROW_CLASSES or words > NARROW_WORDS:
        return wide_pivots(&level.apart, candidates, k, pivots, &search.wide)
    if words == 1:
        return narrow_pivots(<Set1*>rows, <Set1*>candidates, k, <Set1*>pivots, state)
    if words == 2:
        return narrow_pivots(<Set2*>rows, <Set2*>candidates, k, <Set2*>pivots, state)
    if words == 3:
        return narrow_pivots(<Set3*>rows, <Set3*>candidates, k, <Set3*>pivots, state)
    if words == 4:
        return narrow_pivots(<Set4*>rows, <Set4*>candidates, k, <Set4*>pivots, state)
    if words == 6:
        return narrow_pivots(<Set6*>rows, <Set6*>candidates, k, <Set6*>pivots, state)
    return narrow_pivots(<Set8*>rows, <Set8*>candidates, k, <Set8*>pivots, state)


cdef inline int classes_needed(const Search* search, const Frame* frame) noexcept nogil:
    """0 with weights, which switches off the steps that count vertices."""
    return 0 if search.splitting.weights != NULL else <int>(frame.best - frame.size)


cdef inline void simplify(Search* search, Frame* frame, int v) noexcept nogil:
    """Take the free vertices of a nearly complete node, which has just been made by taking v."""
    cdef const Matrix* apart = &frame.level.apart
    cdef int i, taken, words = apart.words, k = classes_needed(search, frame)
    cdef Frame* parent = frame - 1
    frame.is_simplified = (k >= NARROW_CLASSES and search.visitor == NULL
                           and b.count(frame.candidates, words) <= 4 * k)
    if not frame.is_simplified:
        return
    cdef word_t* unsettled = search.unsettled + (frame - search.frames) * search.stride
    cdef word_t* above = unsettled - search.stride
    if parent != search.frames and parent.is_simplified:
        b.unite(above, above, row(apart, v), words)  # Its later children lack v.
        b.copy(unsettled, above, words)
        unsettle(apart, row(apart, v), parent.candidates, unsettled)
    else:
        b.copy(unsettled, frame.candidates, words)
    taken = take_simplicial(apart, frame.candidates, unsettled, search.order)
    for i in range(taken):
        search.clique[frame.size + i] = frame.level.ids[search.order[i]]
        if search.notes != NULL:
            note_step(search.notes, SIMPLICIAL, search.order[i])
    frame.size += taken
    frame.value += taken


cdef inline void note_order(Search* search, int n) noexcept nogil:
    note(search.notes, REORDER)
    note_list(search.notes, search.order, n)


cdef inline bint repack(Search* search, Frame* frame) noexcept nogil:
    """Move a node with enough branches to a level of its own. False if that closes it."""
    cdef int words = frame.level.apart.words, k = classes_needed(search, frame), i
    cdef int branches = b.count(frame.pivots, words)
    # Narrow colouring costs about the same at any width, so there a copy needs more to pay.
    cdef bint is_narrow = 0 < k <= NARROW_CLASSES and words <= NARROW_WORDS
    if branches < (6 if is_narrow and not search.by_classes else 3):
        return True
    cdef int n = b.count(frame.candidates, words)
    cdef Level parent = frame.level
    cdef word_t* pivots = search.scratch
    if parent.end + level_size(n) > search.levels_end:
        return True
    if words > NARROW_WORDS:
        settle(&search.meter)
        search.splitting.wide_steps += <int64_t>n * max(parent.apart.n - 2048, 0) // 5
    # Sorting by degree pays only above a large subtree, and large classes make subtrees small.
    if k > 0 and (search.by_classes or branches >= max(12, 5 * n // k)):
        if search.by_classes:
            largest_class_first(&parent.apart, frame.candidates, search.order, &search.wide)
        else:
            smallest_last(&parent.apart, frame.candidates, n, search.order, search.scratch)
        frame.level = sublevel(&parent, search.order, n, NULL, search.scratch)
        b.fill(frame.candidates, n, frame.level.apart.words)
        if search.notes != NULL:
            search.notes.size = search.before_colouring
            note_order(search, n)
        return choose_pivots(search, &frame.level, frame.candidates, k, frame.pivots)
    if 8 * level_width(n) <= 7 * words:
        b.list_members(frame.candidates, words, search.order)
        frame.level = sublevel(&parent, search.order, n,
                               frame.candidates if search.use_pext else NULL, search.scratch)
        b.clear(pivots, frame.level.apart.words)
        for i in range(n):
            pivots[i >> 6] |= <word_t>b.contains(frame.pivots, search.order[i]) << (i & 63)
        b.copy(frame.pivots, pivots, frame.level.apart.words)
        b.fill(frame.candidates, n, frame.level.apart.words)
        if search.notes != NULL:
            note_order(search, n)
    return True


cdef inline bint visit(Search* search, Frame* frame) noexcept nogil:
    cdef Visit node = Visit(search.clique, frame.size, frame.level.apart.words, frame.level.ids,
                            frame.candidates, frame.pivots)
    return search.visitor.visit(search.visitor.state, &node, &search.meter)


cdef inline void observe(Search* search, const Frame* node, bint is_open) noexcept nogil:
    """After a node's bound. If it holds the debug solution, so must one of its branches."""
    cdef Control* control = search.meter.control
    cdef int i, held = 0, in_pivots = 0
    if search.notes != NULL and not is_open:
        note(search.notes, END)
    if not must_keep_debug(control) or search.visitor != NULL:
        return
    for i in range(node.size):
        if not control.debug[search.clique[i]]:
            return
    for i in range(node.level.apart.n):
        if control.debug[node.level.ids[i]]:
            held += b.contains(node.candidates, i)
            in_pivots += is_open and b.contains(node.pivots, i)
    if node.size + held == control.debug_size and not in_pivots:
        report_loss(control, BY_BOUND)


cdef inline void branch(Search* search, Frame* frame, int v) noexcept nogil:
    """Visit the child that takes pivot v, and push it unless the bound closes it."""
    cdef Frame* child = frame + 1
    cdef int words = frame.level.apart.words, size = frame.size + 1
    cdef int64_t value = frame.value + weight_of(search.meter.control, frame.level.ids[v])
    b.discard(frame.pivots, v)
    b.discard(frame.candidates, v)
    child.candidates = frame.pivots + search.stride
    child.pivots = child.candidates + search.stride
    b.subtract(child.candidates, frame.candidates, row(&frame.level.apart, v), words)
    search.clique[size - 1] = frame.level.ids[v]
    child.level, child.best, child.size, child.value = frame.level, frame.best, size, value
    if search.notes != NULL:
        note_step(search.notes, BRANCH, v)
    simplify(search, child, v)
    if search.notes != NULL:
        search.before_colouring = search.notes.size
    if child.value > frame.best and b.is_empty(child.candidates, words):
        if search.visitor == NULL:
            offer_weighted(&search.meter, search.clique, child.size, child.value)
        else:
            visit(search, child)
    elif choose_pivots(search, &frame.level, child.candidates, frame.best - child.value,
                       child.pivots):
        search.depth += repack(search, child) and (search.visitor == NULL or visit(search, child))
    if search.is_observed:
        observe(search, child, search.frames + search.depth == child)


cdef inline void refresh(Search* search, Frame* frame, int64_t best) noexcept nogil:
    """Drop the pivots that a better incumbent has made needless."""
    cdef int words = frame.level.apart.words
    cdef size_t noted = 0 if search.notes == NULL else search.notes.size
    frame.best = best
    if not choose_pivots(search, &frame.level, frame.candidates, best - frame.value,
                         search.scratch):
        b.clear(frame.pivots, words)
    elif b.is_subset(search.scratch, frame.pivots, words):
        b.copy(frame.pivots, search.scratch, words)
    elif search.notes != NULL:
        search.notes.size = noted


cdef inline int next_pivot(const Search* search, const Frame* frame) noexcept nogil:
    """-1 if none is left. Taking the heaviest first leaves light candidates to the others."""
    if search.by_weight:
        return b.first(frame.pivots, frame.level.apart.words)
    return b.last(frame.pivots, frame.level.apart.words)


cdef inline int64_t explore(Search* search, int64_t patience) noexcept nogil:
    """Search until the stack is empty or the meter stops. Returns the nodes visited.

    After `patience` nodes it also returns for a thread that has no work.
    """
    cdef Frame* frame
    cdef int64_t best, nodes = 0
    cdef int v
    while search.depth >= 0:
        frame = search.frames + search.depth
        v = next_pivot(search, frame)
        if v < 0:
            search.depth -= 1
            if search.notes != NULL:
                note(search.notes, END)
            continue
        best = best_value(search.meter.control)
        if best > frame.best:
            refresh(search, frame, best)
            continue
        if nodes >= patience and read(&search.meter.control.hungry) or not step(&search.meter):
            break
        nodes += 1
        branch(search, frame, v)
    return nodes


cdef inline bint open_root(Search* search, const Matrix* apart, int n,
                           const vertex_t* ids) noexcept nogil:
    """Make the first frame of its n candidates, vertices of `apart`. False if a bound closes it.

    `ids` gives their numbers in the whole graph, unless it is NULL.
    """
    cdef Frame* frame = search.frames
    cdef int i
    smallest_last(apart, frame.candidates, n, search.order, search.scratch)
    frame.level = place_level(search.levels, n)
    induce(apart, search.order, &frame.level.apart, search.scratch)
    for i in range(n):
        frame.level.ids[i] = search.order[i] if ids == NULL else ids[search.order[i]]
    b.fill(frame.candidates, n, search.stride)
    frame.best = best_value(search.meter.control)
    if search.notes != NULL:
        note_list(search.notes, frame.level.ids, n)
    search.depth = choose_pivots(
        search, &frame.level, frame.candidates, frame.best - frame.value, frame.pivots) - 1
    if search.is_observed:
        observe(search, frame, search.depth == 0)
    return search.depth == 0
