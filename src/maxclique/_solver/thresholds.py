"""Every number that steers the pipeline. None of them can change an optimum.

Work is counted in units of about 0.1 microseconds. It comes from counts and never from the clock,
so one thread without a time limit always takes the same steps.
"""

# Turns

FIRST_ROUND = 4_000
"""The work of a part's first turn, which is all that a small graph needs. Later turns double."""
LONGEST_ROUND = 4_000_000
"""Keeps the waits of other parts, and between checkpoints, to seconds."""
SHARED_ROUND = 100_000
"""Shorter turns are not worth planning beside the helper threads, or refining the bound."""
SOLO_SECONDS = 0.004
"""A search shorter than this is not worth a thread."""
LAST_CALL_SECONDS = 0.008
"""The system can hold a thread up this long, so one started any later may make the call late."""
CLUSTER_ROUND = 1_000_000
"""A proof that ends before its turns are this long is not worth sending to a cluster."""
WEIGHTED_STEP = 4
"""With weights, a dive or a turn of local search takes this many times as long."""
SIDE_STEP_SHARE = 0.05
"""A rule, an order or a bound may cost this share of the work that it could save."""
SIDE_ENGINE_SHARE = 0.01
"""Each engine beside the prover gets this share of the proof, of which several may be running."""

# Giving up

LARGEST_PROMISED = 4096
"""A call without a limit is promised to return although a sparse component above this size stays
unproven. The named algorithms, which need a matrix, get only the components up to it."""
PATIENCE = 50_000_000
"""The work that such a component gets while no proof is in sight..."""
PATIENCE_A_VERTEX = 300
"""...and this much more for each vertex, so that the local search can settle."""
PROOF_IN_SIGHT = 1_000_000_000
"""An estimate of the remaining work that is worth waiting for."""

# Local search beside a proof

SMALL_PART = 64
"""Up to this size it waits for the second turn."""
SEARCH_SHARE = 0.02
"""It gets this share of the expected proof up front, since a better incumbent shrinks the tree."""
LIMITED_SEARCH_SHARE = 0.05
"""Its share in a call with a limit, whose answer may be no more than the incumbent."""
SEARCH_CAP = 300_000_000
"""Beyond this much, it rarely improves on what it has."""
HEAVY_SHARES = (1 / 8, 1 / 4, 1 / 2)
"""These shares of the vertices, heaviest first, are searched on their own for a good clique."""
HOPELESS_FACTOR = 10
"""A proof is dropped for local search if it is expected to need this many times the time left.
Estimates can be wild, so that happens only in the second half of a time limit."""
LIST_WORK_A_VERTEX = 200
"""The budget of the search on lists, where it stands in for a named algorithm."""
FIRST_RUN_A_VERTEX = 10
"""The work of its first run of annealing. Runs then double..."""
LONGEST_RUN_A_VERTEX = 150
"""...up to this, beyond which merging several runs gains more than cooling more slowly."""
RECOMBINED_RUNS = 16
"""Where these disagree is searched on its own. With more, that part would resist reduction."""
IDLE_WORK_A_VERTEX = 2_000
"""After this much without a better set, the search yields to the other engines."""
HOT = 0.2
"""Runs start at this temperature, as a share of the mean weight in the set."""
FROZEN_UNITS = 0.1
"""Without weights they end at this one, since every loss is a whole vertex."""
DENSE_CONFLICTS = 1 / 64
"""From this density, the searches on a matrix make quicker moves than the one on lists."""

# Elimination

TABLE_BYTES = 256 << 20
"""The memory that the tables of one part may hold at a time."""
TABLE_STEPS = 2_000_000_000
"""About twenty seconds. Other engines are likelier to finish a part that needs more."""
LARGEST_ELIMINATED = 200_000
"""Even finding an order for a larger part would take seconds and much memory."""
THIN_EDGES_A_VERTEX = 2
"""With more, the regions that can be solved are too small to beat the annealing."""
REGION_STEPS = 300_000
"""The tables of a region: a few milliseconds, so that many regions get a turn."""
LARGEST_BESIDE_KERNEL = 10_000
"""Ordering a larger part as well as its kernel costs more than it is likely to gain."""

# Clause learning

NEAR_PARTITION = 0.93
"""It starts if the incumbent is within three of this share of the cliques."""
LARGEST_ENCODED = 1_000_000
"""Edges. Each is a clause, and encoding more could not be interrupted in time."""

# Orders

LARGEST_ORDERED_BY_WEIGHT = 400
"""That order takes quadratic time, and on larger graphs it saves no nodes."""
MOST_PARTITIONS = 48
"""Attempts at a partition into independent sets. Later ones hardly ever find a better one."""
TIGHT_PARTITIONS = 4
"""With weights, a class for each vertex of the solution is no proof. This many are compared."""
STUCK_GAP = 80
"""Attempts end once those in vain, times the classes above the incumbent, pass this."""
TRIAL_SHARE = 0.02
"""An order replaces the proof's only after dives that cost this share of the tree it promises."""
SETTLED_WORK = 100_000_000
"""A proof that has had this much work keeps its order."""

# Storage

SPARSE_EDGES_A_VERTEX = 8
"""Up to this, an independent set is sought on lists, however the graph is stored."""
SPARSE_DENSITY = 0.05
"""The same holds up to this density."""
BRANCHING_EDGES = 2.5
"""Up to this many edges a vertex, branch and reduce can beat the prover and gets as much work."""
FAR_FROM_PROOF = 1e12
"""On a sparse part that needs more, the prover leaves most of its turn to the other engines."""
QUICKLY_ESTIMATED = 2048
"""Up to this size, the prover even then takes a new look whenever the incumbent has improved."""
LARGEST_COMPLEMENT = 16_384
"""The prover keeps six copies of a sparse part's complement, which is 200 MB at this size."""
CACHED_VERTICES = 50_000
"""Above this, the tables of a sparse graph outgrow the cache, and its numbering matters."""
THIN_CORE = 64
"""Up to this degeneracy each neighbourhood is one word wide, and scanning them all is quickest."""

# Rules

USEFUL_SHRINKING = 0.9
"""A proof under way is given up only for parts that are at most this share of its size."""
CONTRACTION = 0.75
"""Weights slow the prover down, so an unweighted part gets them only to shrink to this share."""
MOST_CROWNS = 8
"""Rounds of matching and reduction. Each takes linear time, and later ones remove little."""
PROMPT_EDGES = 1_000_000
"""The costlier reductions of a larger graph take seconds, so local search goes first."""
REDUCTION_STEPS = 500
"""Their budget for each vertex and arc. It keeps them linear; few graphs come near it."""
FLOW_STEPS = 60
"""The same for the maximum flow. Its last phases are long, and then it is given up."""
EARLY_FLOW = 20_000
"""A thin graph up to this size gets the flow first: structions can spoil a tight relaxation."""
EDGES_A_VERTEX = 30
"""The edges that a struction may add for each vertex that it removes."""
GROWTHS = (0, 4, 16, 48)
"""The vertices that a struction may add on trial. Cheap trials go first."""
TRIAL_STEPS = 500
"""The budget of those trials for each vertex, while they remove nothing."""
USEFUL_STRUCTION = 0.5
"""Structions that add weights or edges are kept only if they leave this share of the vertices."""
USEFUL_BLOW_UP = 0.97
"""If trials leave more than this share of the vertices, larger ones are not made."""
WIDEST_PIECE = 256
"""Larger pieces are rarely easy enough for the compiled loop."""
TINY_PIECE = 32
"""Solving such a piece again is quicker than looking it up in a checkpoint."""
PIECE_NODES = 2_000
"""A piece that needs more nodes becomes a part, which costs about as much as these did."""
HEAD = 256
"""The densest vertices of a sparse graph go first, as one matrix: they mostly hold the optimum."""
HEAD_TURNS = 6
"""The other neighbourhoods wait this long for the head's clique, which closes most of them."""
NEIGHBOURHOOD_NODES = 20_000
"""A neighbourhood that needs more nodes becomes a part."""
OPEN_NEIGHBOURHOODS = 16
"""Each holds a matrix, and those that wait profit from a better incumbent."""

# Relaxations

LARGEST_RELAXED = 3_000_000
"""Edges. One iteration on more could not be interrupted in time."""
WIDE_GAP = 100
"""With this many vertices between the incumbent and the bound, it will not end the proof."""
USEFUL_PROGRESS = 0.1
"""A bound keeps its share while its last third of rounds closed this much of the gap."""
MOST_SWEEPS = 16
"""Searches for a transitive order. Four are nearly always enough."""

# Symmetry

FEW_ORBITS = 0.3
"""The proof starts again by orbits if there are at most this many a vertex."""
ORBITAL_TRUST = 30_000_000
"""Estimates do not foresee what orbits save, so for this long local search gets only a little."""
ORBITAL_WORK = 50_000
"""A subproblem that needs less is not worth a search for automorphisms."""

# Blocks

LARGEST_IN_BLOCKS = 4096
"""The search by blocks keeps a word for each vertex and block."""
BLOCK_CONFLICTS = 0.35
"""With a higher share of conflicts, there is no room for several blocks that are mostly joined."""
BLOCK_DENSITIES = (0.2, 0.35, 0.1)
"""How far a community's share of conflicts lies from the graph's towards 1, in each attempt."""
CONFLICTS_IN_BLOCKS = 0.35
"""The communities of a random graph hold fewer of its conflicts than this."""
BLOCK_NODES = 20_000
"""A block that needs more counts with its colour bound."""
PROMISING_BLOCKS = 1.3
"""A partition whose sum is further above the incumbent is not worth improving."""
NEAR_BLOCKS = 3
"""Within this many vertices of the incumbent, the blocks get a search of their own."""

# Eigenvalues

LARGEST_SPECTRUM = 4096
"""The certificate is a dense matrix of floats, which is 134 MB at this size."""
SPECTRUM_PAYS = 1_500
"""The bound rarely ends a proof, so it is only for those that need this many times its price.
A call with a limit is likely to report it, and there a tenth of this is enough."""
