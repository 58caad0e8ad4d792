# A linear relaxation with packing rows, and the inverse of its basis.
#
# It maximises cost . x with each x from 0 to 1, and each row's members summing to at most its
# limit. A member that is listed twice counts twice, and those of a knapsack have factors.
#
# Most rows have slack and most vertices sit at a bound, so only the kernel is inverted: the tight
# rows by the basic vertices. That is small, and is kept as a dense matrix. Adding or dropping a row
# with slack leaves it as it is.

from libc.stdint cimport int64_t, uint8_t
from libc.string cimport memcpy, memset

from cython_core.common.memory cimport reserve, reserve_room
from cython_core.relaxation.cuts cimport Cuts, Row, factor_of

cdef enum:
    FREE, OUT, IN

cdef struct Constraint:
    int row  # In the pool.
    int place  # Among the tight rows, or -1.
    int idle  # The solves in a row that it had slack in.
    double slack
    double price
    double norm  # The squared length of its row of the whole inverse, while it has slack.

# All that a pivot changes, so that a trial can be taken back.
cdef struct Basis:
    int size
    double objective
    double* inverse  # A row for each basic vertex, and a column for each tight row.
    int* basic
    int* tight
    double* norms  # Of the inverse's rows.
    Constraint* constraints
    uint8_t* fixed
    int* place  # Of a vertex among the basic ones, or -1.
    double* x
    double* gain  # The reduced cost.

cdef struct Program:
    Cuts* pool
    int n, n_constraints, most_constraints, most_basic, stride
    double* cost
    Basis now, saved
    uint8_t* is_active  # For each row of the pool.
    int* column_starts  # The constraints of each vertex.
    int* column_entries
    double* column_factors  # NULL unless some row has factors.
    int n_entries, most_entries
    bint has_columns
    int* movable  # The free vertices, as of the last `refresh`.
    int n_movable, n_movable_entries
    int64_t work


cdef inline int _open_basis(Program* lp, Basis* basis, list memory) except -1:
    cdef size_t n = lp.n, most = lp.most_basic + 1
    basis.inverse = <double*>reserve_room(memory, most * lp.stride, sizeof(double))
    basis.basic = <int*>reserve(memory, 2 * most + n, sizeof(int))
    basis.tight, basis.place = basis.basic + most, basis.basic + 2 * most
    basis.norms = <double*>reserve(memory, most + 2 * n, sizeof(double))
    basis.x, basis.gain = basis.norms + most, basis.norms + most + n
    basis.constraints = <Constraint*>reserve_room(memory, lp.most_constraints, sizeof(Constraint))
    basis.fixed = <uint8_t*>reserve(memory, n, 1)
    return 0


cdef inline int open_program(Program* lp, Cuts* pool, int n, int most_rows, int most_entries,
                             int most_basic, list memory) except -1:
    lp.pool, lp.n, lp.most_basic = pool, n, min(n, most_basic)
    lp.most_constraints, lp.most_entries = most_rows, most_entries
    lp.stride = (lp.most_basic + 16) // 16 * 16 + 8  # An odd number of cache lines.
    _open_basis(lp, &lp.now, memory)
    _open_basis(lp, &lp.saved, memory)
    lp.cost = <double*>reserve(memory, n, sizeof(double))
    lp.is_active = <uint8_t*>reserve(memory, most_rows, 1)
    lp.column_starts = <int*>reserve(memory, 2 * <size_t>n + 2, sizeof(int))
    lp.movable = lp.column_starts + n + 2
    lp.column_entries = <int*>reserve_room(memory, most_entries, sizeof(int))
    forget_basis(lp)
    return 0


cdef inline double* inverse_row(const Program* lp, int place) noexcept nogil:
    return lp.now.inverse + <size_t>place * lp.stride


cdef inline const Row* row_of(const Program* lp, int constraint) noexcept nogil:
    return lp.pool.rows + lp.now.constraints[constraint].row


cdef inline const int* members_of(const Program* lp, const Row* row) noexcept nogil:
    return lp.pool.members.items + row.start


cdef inline void spread_row(const Program* lp, const Row* row, double times,
                            double* by_vertex) noexcept nogil:
    cdef const int* members = members_of(lp, row)
    cdef int i
    if row.factors == NULL:
        for i in range(row.size):
            by_vertex[members[i]] += times
    else:
        for i in range(row.size):
            by_vertex[members[i]] += times * row.factors[i]


cdef inline void forget_basis(Program* lp) noexcept nogil:
    """Start again with every row's slack basic. It is the cure for rounding errors too."""
    cdef Constraint* each
    cdef int i
    lp.now.size = 0
    for i in range(lp.n):
        lp.now.place[i] = -1
    for i in range(lp.n_constraints):
        each = lp.now.constraints + i
        each.place, each.price, each.norm = -1, 0, 1


cdef inline void activate(Program* lp, int row) noexcept nogil:
    cdef const Row* added = lp.pool.rows + row
    cdef int i, n_basic = 0
    for i in range(added.size):
        n_basic += lp.now.place[members_of(lp, added)[i]] >= 0
    lp.now.constraints[lp.n_constraints] = Constraint(row, -1, 0, 0, 0, 1 + n_basic)
    lp.n_constraints += 1
    lp.n_entries += added.size
    lp.is_active[row], lp.has_columns = True, False


cdef inline void drop_idle(Program* lp, int patience, int n_lasting) noexcept nogil:
    """Return rows to the pool that have had slack for this long, but for the first `n_lasting`."""
    cdef Constraint* each
    cdef int i, kept = 0
    for i in range(lp.n_constraints):
        each = lp.now.constraints + i
        if each.place < 0 and each.idle >= patience and each.row >= n_lasting:
            lp.is_active[each.row], lp.has_columns = False, False
            lp.n_entries -= lp.pool.rows[each.row].size
            continue
        if each.place >= 0:
            lp.now.tight[each.place] = kept
        lp.now.constraints[kept] = each[0]
        kept += 1
    lp.n_constraints = kept


cdef inline void list_columns(Program* lp) noexcept nogil:
    cdef int* starts = lp.column_starts
    cdef const int* members
    cdef int i, j
    memset(starts, 0, (lp.n + 2) * sizeof(int))
    for i in range(lp.n_constraints):
        members = members_of(lp, row_of(lp, i))
        for j in range(row_of(lp, i).size):
            starts[members[j] + 2] += 1
    for j in range(lp.n):
        starts[j + 2] += starts[j + 1]
    for i in range(lp.n_constraints):
        members = members_of(lp, row_of(lp, i))
        for j in range(row_of(lp, i).size):
            lp.column_entries[starts[members[j] + 1]] = i
            if lp.column_factors != NULL:
                lp.column_factors[starts[members[j] + 1]] = factor_of(row_of(lp, i), j)
            starts[members[j] + 1] += 1
    lp.has_columns = True
    lp.work += 8 * lp.n_entries + 2 * lp.n


cdef inline void copy_basis(Program* lp, Basis* target, const Basis* source) noexcept nogil:
    """The constraints must not have changed in between."""
    cdef size_t i, size = source.size, n = lp.n
    target.size, target.objective = source.size, source.objective
    for i in range(size):
        memcpy(target.inverse + i * lp.stride, source.inverse + i * lp.stride, size * 8)
    memcpy(target.basic, source.basic, size * sizeof(int))
    memcpy(target.tight, source.tight, size * sizeof(int))
    memcpy(target.norms, source.norms, size * sizeof(double))
    memcpy(target.constraints, source.constraints, lp.n_constraints * sizeof(Constraint))
    memcpy(target.fixed, source.fixed, n)
    memcpy(target.place, source.place, n * sizeof(int))
    memcpy(target.x, source.x, 2 * n * sizeof(double))
    lp.work += size * size // 2 + 2 * n + 2 * lp.n_constraints


cdef inline double dot(const double* one, const double* other, int size) noexcept nogil:
    """In eight sums, which any vector width adds up alike."""
    cdef double sums[8]
    cdef double total = 0
    cdef int i, j
    for j in range(8):
        sums[j] = 0
    for i in range(size // 8):
        for j in range(8):
            sums[j] += one[8 * i + j] * other[8 * i + j]
    for i in range(size // 8 * 8, size):
        total += one[i] * other[i]
    for j in range(8):
        total += sums[j]
    return total


cdef inline void add_multiple(double* target, double factor, const double* source,
                              int size) noexcept nogil:
    cdef int i
    for i in range(size):
        target[i] += factor * source[i]
