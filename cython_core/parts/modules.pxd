# The maximal modules of a vertex set that is connected, and whose complement is too.
#
# They partition the set. Refining the partition {v}, {the others} until every class is a module
# finds all but the one that holds v. A second refinement, from a vertex outside it, finds that.

from cython_core.common cimport bitset as b
from cython_core.common.bitset cimport vertex_t
from cython_core.common.memory cimport reserve, reserve_raw
from cython_core.parts.grouping cimport Grouping, queue_missed, unseen_neighbours


cdef struct Cell:
    int start  # Its vertices are members[start:end].
    int end
    int n_hit  # The neighbours of the pivot, which have been moved to its front.
    bint owes_pivots  # It has shrunk since its vertices were pivots.

cdef struct Refinement:
    Cell* cells
    int n_cells
    vertex_t* members
    int* place
    int* cell_of
    int* label
    int* touched
    int* owing
    int n_owing
    vertex_t* pivots  # A stack. Its vertices are the grouping's `marked` ones.
    int n_pivots
    int n_shared  # Vertices that are not yet alone in their cell: the grouping's `unseen` ones.


cdef inline int reserve_refinement(Refinement* state, size_t n, list memory) except -1:
    state.cells = <Cell*>reserve(memory, n + 1, sizeof(Cell))
    state.members = <vertex_t*>reserve_raw(memory, 7 * n, sizeof(vertex_t))
    state.place, state.cell_of = state.members + n, state.members + 2 * n
    state.label, state.touched = state.members + 3 * n, state.members + 4 * n
    state.owing, state.pivots = state.members + 5 * n, state.members + 6 * n
    return 0


cdef inline void queue_pivots(Grouping* graph, Refinement* state, Cell* cell) noexcept nogil:
    cdef int i
    for i in range(cell.start, cell.end):
        if not b.contains(graph.marked, state.members[i]):
            b.insert(graph.marked, state.members[i])
            state.pivots[state.n_pivots] = state.members[i]
            state.n_pivots += 1


cdef inline void retire_if_single(Grouping* graph, Refinement* state, Cell* cell) noexcept nogil:
    if cell.end - cell.start == 1:
        b.discard(graph.unseen, state.members[cell.start])
        state.n_shared -= 1


cdef inline void cut_cell(Grouping* graph, Refinement* state, int index, int middle) noexcept nogil:
    """The smaller side becomes a new cell and pivots at once. The larger one waits, since it may
    lose a few vertices many times over."""
    cdef Cell* old = state.cells + index
    cdef Cell* new = state.cells + state.n_cells
    cdef int i
    if middle - old.start <= old.end - middle:
        new[0], old.start = Cell(old.start, middle, 0, False), middle
    else:
        new[0], old.end = Cell(middle, old.end, 0, False), middle
    for i in range(new.start, new.end):
        state.cell_of[state.members[i]] = state.n_cells
    state.n_cells += 1
    queue_pivots(graph, state, new)
    if not old.owes_pivots:
        old.owes_pivots = True
        state.owing[state.n_owing] = index
        state.n_owing += 1
    retire_if_single(graph, state, old)
    retire_if_single(graph, state, new)


cdef inline void apply_pivot(Grouping* graph, Refinement* state, int pivot) noexcept nogil:
    """Cut each other cell into the pivot's neighbours and the rest."""
    cdef int i, v, front, middle, n_touched = 0
    cdef Cell* cell
    for i in range(unseen_neighbours(graph, pivot)):
        v = graph.hits[i]
        if state.cell_of[v] == state.cell_of[pivot]:
            continue
        cell = state.cells + state.cell_of[v]
        state.touched[n_touched] = state.cell_of[v]
        n_touched += cell.n_hit == 0
        front = cell.start + cell.n_hit
        cell.n_hit += 1
        state.members[state.place[v]] = state.members[front]
        state.place[state.members[front]] = state.place[v]
        state.members[front], state.place[v] = v, front
    for i in range(n_touched):
        cell = state.cells + state.touched[i]
        middle, cell.n_hit = cell.start + cell.n_hit, 0
        if middle < cell.end:
            cut_cell(graph, state, state.touched[i], middle)


cdef inline void refine(Grouping* graph, Refinement* state, const vertex_t* vertices, int size,
                        int apart) noexcept nogil:
    """Make the cells the maximal modules without the vertex `apart`, and that vertex."""
    cdef int i, v
    for i in range(size):
        v = state.members[i] = vertices[i]
        state.place[v], state.cell_of[v] = i, 0
        b.insert(graph.unseen, v)
    state.members[state.place[apart]], state.place[vertices[0]] = vertices[0], state.place[apart]
    state.members[0], state.place[apart] = apart, 0
    state.cells[0] = Cell(0, size, 0, False)
    state.n_cells, state.n_shared, state.n_pivots, state.n_owing = 1, size, 0, 0
    cut_cell(graph, state, 0, 1)
    while state.n_shared and not graph.is_stopped and (state.n_pivots or state.n_owing):
        if state.n_pivots:
            state.n_pivots -= 1
            b.discard(graph.marked, state.pivots[state.n_pivots])
            apply_pivot(graph, state, state.pivots[state.n_pivots])
            continue
        while state.n_owing:
            state.n_owing -= 1
            state.cells[state.owing[state.n_owing]].owes_pivots = False
            queue_pivots(graph, state, state.cells + state.owing[state.n_owing])
    for i in range(size):
        b.discard(graph.unseen, vertices[i])
        b.discard(graph.marked, vertices[i])


cdef inline int outsider(Grouping* graph, Refinement* state, const vertex_t* vertices,
                         int size) noexcept nogil:
    """A vertex outside the maximal module of v = vertices[0].

    A module with v and x must hold each vertex that is adjacent to just one of them. From an
    outsider, that forces the whole set; so the last root of a search along this relation is one.
    """
    cdef int i, n_hits, n_rest, root = 0, head = 0, tail = 0
    cdef int* is_near = state.cell_of
    for i in range(1, size):
        b.insert(graph.unseen, vertices[i])
        is_near[vertices[i]] = False
    n_rest = unseen_neighbours(graph, vertices[0])
    for i in range(n_rest):
        graph.rest[i] = graph.hits[i]
        is_near[graph.hits[i]] = True
    while tail < size - 1 and not graph.is_stopped:
        if head == tail:
            while not b.contains(graph.unseen, vertices[root]):
                root += 1
            b.discard(graph.unseen, vertices[root])
            graph.grouped[tail] = vertices[root]
            tail += 1
        n_hits = unseen_neighbours(graph, graph.grouped[head])
        tail = queue_missed(graph, n_hits, &n_rest, tail)
        for i in range(n_hits):
            if not is_near[graph.hits[i]]:
                b.discard(graph.unseen, graph.hits[i])
                graph.grouped[tail] = graph.hits[i]
                tail += 1
        head += 1
    return vertices[root]


cdef inline int maximal_modules(Grouping* graph, Refinement* state, const vertex_t* vertices,
                                int size) noexcept nogil:
    """Group the vertices, keeping their order as far as possible. Returns the groups' number."""
    cdef int i, v, own, count = 0, placed = 0
    cdef int* sizes = state.touched
    cdef int* slot = state.owing
    refine(graph, state, vertices, size, vertices[0])
    for i in range(size):
        state.label[vertices[i]] = state.cell_of[vertices[i]]
    v = outsider(graph, state, vertices, size)
    if graph.is_stopped:
        return 0
    refine(graph, state, vertices, size, v)
    own = state.cell_of[vertices[0]]
    for i in range(size):
        sizes[i], slot[i] = 0, -1
    for i in range(size):
        v = vertices[i]
        if state.cell_of[v] == own:
            state.label[v] = state.label[vertices[0]]
        sizes[state.label[v]] += 1
    for i in range(size):
        own = state.label[vertices[i]]
        if slot[own] < 0:
            slot[own] = graph.cuts[count] = placed
            placed += sizes[own]
            count += 1
        graph.grouped[slot[own]] = vertices[i]
        slot[own] += 1
    graph.cuts[count] = size
    return count
