"""
    Assignment{T}

An answer: `col_of_row` and `row_of_col`, with 0 for an unassigned line; `total`, the sum of the
chosen pairs' costs; the number of `pairs`; and `row_duals` and `col_duals`, which are empty unless
they were asked for. It unpacks as `col_of_row, total`. `Assignment{T}()` is an empty one.

`pair_rows` and `pair_cols` list the chosen pairs, by row and then by column, if the problem asked
for the pair list. `col_of_row` is empty if a row may have several pairs, and `row_of_col` likewise.
With amounts, `pair_amounts` is what each pair carries, and its cost counts that many times. `moved` is
their sum, or without amounts the number of pairs.
"""
mutable struct Assignment{T<:Cost}
    col_of_row::Vector{Int64}
    row_of_col::Vector{Int64}
    row_duals::Vector{T}
    col_duals::Vector{T}
    total::T
    pairs::Int
    pair_rows::Vector{Int64}
    pair_cols::Vector{Int64}
    pair_amounts::Vector{T}
    moved::T
end

Assignment{T}(col_of_row, row_of_col, row_duals, col_duals, total, pairs, pair_rows, pair_cols) where {T} =
    Assignment{T}(col_of_row, row_of_col, row_duals, col_duals, total, pairs, pair_rows, pair_cols, T[], pairs)
Assignment(col_of_row, row_of_col, row_duals, col_duals, total::T, pairs, pair_rows, pair_cols) where {T} =
    Assignment{T}(col_of_row, row_of_col, row_duals, col_duals, total, pairs, pair_rows, pair_cols)
Assignment{T}(col_of_row, row_of_col, row_duals, col_duals, total, pairs) where {T} =
    Assignment{T}(col_of_row, row_of_col, row_duals, col_duals, total, pairs, Int64[], Int64[])
Assignment(col_of_row, row_of_col, row_duals, col_duals, total::T, pairs) where {T} =
    Assignment{T}(col_of_row, row_of_col, row_duals, col_duals, total, pairs)
Assignment{T}() where {T} = Assignment{T}(Int64[], Int64[], T[], T[], zero(T), 0)

Base.iterate(a::Assignment, at::Int = 1) = iterate((a.col_of_row, a.total), at)
Base.length(::Assignment) = 2

function Base.show(io::IO, a::Assignment)
    by_list = isempty(a.col_of_row) && !isempty(a.pair_rows)
    print(io, typeof(a), by_list ? "(pairs = " : "(col_of_row = ")
    show(IOContext(io, :limit => true), by_list ? Pair.(a.pair_rows, a.pair_cols) : a.col_of_row)
    isempty(a.pair_amounts) || print(IOContext(io, :limit => true), ", amounts = ", a.pair_amounts)
    print(io, ", total = ", a.total, ")")
end

"""
    AssignmentProblem(costs; options...)

Costs, and what is wanted of them: by default, the `min(size(costs)...)` pairs of least total.
Every function that takes a problem also takes `costs` and these options directly.

`costs` is any real matrix, a `SparseMatrixCSC`, [`PointDistances`](@ref) or [`OnDemand`](@ref).
`missing`, `Inf` (`-Inf` when maximising) and absent sparse entries forbid a pair.

`sparse(A)` drops the zeros of `A`, and so forbids what may be the best pairs. To keep them, name
the allowed pairs:

```jldoctest
julia> using SparseArrays; A = [0 5; 5 0]; allowed = findall(A .< 9);

julia> hungarian(sparse(getindex.(allowed, 1), getindex.(allowed, 2), A[allowed], size(A)...))
([1, 2], 0)
```

Integers are summed exactly as `Int64`. Rationals are solved exactly if their common denominator
leaves room in `Int64`, though the total and the duals are given as `Float64`. All else is rounded
to `Float64`, with a warning if that changes a cost.

- `maximize = false`: seek the greatest total.
- `nan_forbids = false`: `NaN` forbids a pair, where it would be an error.
- `partial = false`: as many pairs as possible, and among those the best total.
- `cost_limit`: any number of pairs, with the best sum of `cost - cost_limit`.
- `row_skip_costs`, `col_skip_costs`: any number of pairs; each line left out adds its skip cost.
  `missing` means that the line must be assigned.
- `row_min_pairs = 0`, `row_max_pairs = 1`, `col_min_pairs = 0`, `col_max_pairs = 1`: how many pairs a
  line may be in. Each is one number or a vector, and `Inf` means any. No pair is chosen twice.
- `pairs`: exactly this many pairs.
- `pair_list = false`: also return `pair_rows` and `pair_cols`. The five options above imply it.
- `row_amounts`, `col_amounts`: optimal transport. Each is one number or a vector. A line moves at most its
  amount, and a pair may carry any part. By default the lesser of the two sums is moved. Limits and skip costs
  are for each unit. The answer is the pair list, with `pair_amounts`. Any fraction makes it all `Float64`.
- `fixed_amount`: with amounts, move exactly this much.
- `duals = false`: also return the duals, which a warm start and a proof need.
- `smallest_duals = false`: return the one set of duals in which the longer side's are nearest to 0.
- `warm_start`: the [`Assignment`](@ref) of a similar problem, of any shape. It implies `duals`,
  except with `partial`.
- `resume = false`: promise that `warm_start` is an optimum of earlier costs, which have since only got
  worse, but for the rows that it leaves out. The call then reads only the costs that it needs. With
  another shape, no duals, or fractions, it stays a plain warm start.
- `cutoff`: fail with `:cut_off` unless the objective can be better. The k best stop before the first
  assignment that is not.

`partial`, `cost_limit`, `pairs`, `fixed_amount` and skip costs exclude one another. Integer costs may have an
infinite or a fractional limit or skip costs. With fractions and duals, the answer is in `Float64`.
"""
struct AssignmentProblem{T<:Cost}
    # Not a parameter, or every call would be compiled again for each type of matrix.
    costs::Costs
    dims::Tuple{Int,Int}
    flags::UInt32
    cost_limit::T
    row_skip_costs::Vector{T}
    col_skip_costs::Vector{T}
    duals::Bool
    warm_start::Union{Assignment,Nothing}
    cutoff::Union{Real,Nothing}
    counts::Counts
    amounts::Union{Amounts{T},Nothing}
    # The limit and the skip costs as they were given, if the problem is to be scaled to integers.
    terms::Union{Tuple,Nothing}
end

# A limit or a skip cost. A fraction is solved for elsewhere.
as_term(::Type{Float64}, term::Real) = Float64(term)
function as_term(::Type{Int64}, term::Real)
    isnan(term) && throw(ArgumentError("a limit or a skip cost is NaN"))
    return term >= typemax(Int64) ? typemax(Int64) : term <= typemin(Int64) ? typemin(Int64) : floor(Int64, term)
end

skip_vector(::Type{T}, ::Nothing, lines::Int, maximize::Bool) where {T} = T[]
function skip_vector(::Type{T}, costs::AbstractVector, lines::Int, maximize::Bool) where {T}
    length(costs) == lines || throw(DimensionMismatch("$(length(costs)) skip costs for $lines lines"))
    costs isa Vector{T} && return costs
    return T[cost isa Union{Missing,Int32} ? as_cost(T, cost, maximize) : as_term(T, cost) for cost in costs]
end

# Written by type, so that the compiler knows the answer for whole numbers.
has_fraction(::Union{Nothing,Integer,AbstractVector{<:Union{Integer,Missing}}}) = false
has_fraction(terms) = any(is_fraction, terms isa Real ? (terms,) : terms)

AssignmentProblem(costs::Costs; options...) =
    AssignmentProblem(cost_type(costs), Ref{Costs}(costs), size(costs); options...)

function AssignmentProblem(::Type{Own}, boxed::Ref{Costs}, (rows, cols);
                           maximize::Bool = false, nan_forbids::Bool = false,
                           partial::Bool = false, cost_limit::Union{Real,Nothing} = nothing,
                           row_skip_costs::Union{AbstractVector,Nothing} = nothing,
                           col_skip_costs::Union{AbstractVector,Nothing} = nothing,
                           row_min_pairs::Bound = nothing, row_max_pairs::Bound = nothing,
                           col_min_pairs::Bound = nothing, col_max_pairs::Bound = nothing,
                           pairs::Union{Integer,Nothing} = nothing, pair_list::Bool = false,
                           row_amounts::Amount = nothing, col_amounts::Amount = nothing,
                           fixed_amount::Union{Real,Nothing} = nothing,
                           duals::Bool = false, smallest_duals::Bool = false,
                           warm_start::Union{Assignment,Nothing} = nothing, resume::Bool = false,
                           cutoff::Union{Real,Nothing} = nothing) where {Own}
    costs = boxed[]
    max(rows, cols) <= typemax(Int32) || unwrap(outcome(STATUSES.out_of_memory, nothing))
    # The library reads only a floating-point limit as infinite.
    unlimited = Own === Int64 && !partial && cost_limit !== nothing &&
                (maximize ? cost_limit < typemin(Int64) : cost_limit > typemax(Int64))
    partial |= unlimited
    cutoff !== nothing && isnan(cutoff) && throw(ArgumentError("the cutoff is NaN"))
    duals |= smallest_duals || (warm_start !== nothing && !partial)
    flags = FLAGS.one_based + maximize * FLAGS.maximize + nan_forbids * FLAGS.nan_forbids +
            partial * FLAGS.partial + (cost_limit !== nothing && !unlimited) * FLAGS.cost_limit +
            smallest_duals * FLAGS.smallest_duals + (pairs !== nothing) * FLAGS.fixed_pairs +
            (resume && !partial) * FLAGS.resume + (fixed_amount !== nothing) * FLAGS.fixed_amount
    counts = Counts(per_line(row_min_pairs, rows), per_line(row_max_pairs, rows),
                    per_line(col_min_pairs, cols), per_line(col_max_pairs, cols), as_count(something(pairs, 0)),
                    pair_list || any(!isnothing, (row_min_pairs, row_max_pairs, col_min_pairs, col_max_pairs, pairs)))

    fractional = Own === Int64 && (has_fraction(cost_limit) || has_fraction(row_skip_costs) || has_fraction(col_skip_costs))
    fractional |= Own === Int64 && any(needs_floats, (row_amounts, col_amounts, fixed_amount))
    scalable = row_amounts === nothing && !(costs isa PointDistances)
    T = fractional && (duals || !scalable) ? Float64 : Own
    scaled = scalable && (Own === Int64 ? fractional : is_rational(costs)::Bool)
    return AssignmentProblem{T}(
        costs, (rows, cols), flags, as_term(T, something(cost_limit, 0)),
        skip_vector(T, row_skip_costs, rows, maximize), skip_vector(T, col_skip_costs, cols, maximize),
        duals, warm_start, cutoff, counts, as_amounts(T, row_amounts, col_amounts, fixed_amount, (rows, cols)),
        scaled ? (cost_limit, row_skip_costs, col_skip_costs) : nothing)
end

AssignmentProblem(problem::AssignmentProblem) = problem

is_maximizing(problem::AssignmentProblem) = problem.flags & FLAGS.maximize != 0

function layout(problem::AssignmentProblem{T}) where {T}
    rows, cols = problem.dims
    length(problem.row_skip_costs) in (0, rows) && length(problem.col_skip_costs) in (0, cols) ||
        throw(DimensionMismatch("the skip costs have changed their length"))
    return layout(problem.costs, T, is_maximizing(problem))::Layout
end

address(vector::Vector{T}) where {T} = isempty(vector) ? Ptr{T}(0) : pointer(vector)

# The flags that say what the hints are. `out` may be the hints, so ask before preparing it.
function hint_flags(problem::AssignmentProblem)
    hints = problem.warm_start
    (hints === nothing || isempty(hints.col_of_row) && isempty(hints.col_duals)) && return 0
    has_shape = length.((hints.row_duals, hints.col_duals)) == problem.dims
    return FLAGS.warm_start + has_shape * (problem.flags & FLAGS.resume)
end

# `nothing` if no objective could reach it. A whole objective beats a fraction if it beats the next worse integer.
raw_cutoff(problem::AssignmentProblem{Float64}) = problem.cutoff === nothing ? nothing : Float64(problem.cutoff)
function raw_cutoff(problem::AssignmentProblem{Int64})
    cutoff, maximize = problem.cutoff, is_maximizing(problem)
    (cutoff === nothing || (maximize ? cutoff < typemin(Int64) : cutoff > typemax(Int64))) && return nothing
    return as_term(Int64, maximize || isinf(cutoff) ? cutoff : ceil(cutoff))
end

# The pointers hold while `problem` and `at` are preserved.
function RawProblem(problem::AssignmentProblem{T}, at::Layout, hinted::Integer = hint_flags(problem)) where {T}
    wide_or_narrow(narrow, pointers...) =
        narrow ? (map(_ -> C_NULL, pointers)..., pointers...) : (pointers..., map(_ -> C_NULL, pointers)...)
    counts, cutoff = problem.counts, raw_cutoff(problem)
    flags = problem.flags & ~FLAGS.resume + hinted + at.by_column * FLAGS.by_column + (cutoff !== nothing) * FLAGS.cutoff
    return RawProblem{T}(
        sizeof(RawProblem{T}), flags,
        problem.dims..., wide_or_narrow(at.narrow_costs, at.costs)..., at.strides...,
        at.entries, wide_or_narrow(at.narrow_indices, at.offsets, at.indices)...,
        at.filler === nothing ? C_NULL : fill_row_pointer(), context(at.filler),
        problem.cost_limit, address(problem.row_skip_costs), address(problem.col_skip_costs), C_NULL, C_NULL,
        address(counts.row_min), address(counts.row_max), address(counts.col_min), address(counts.col_max),
        counts.pairs, wide_or_narrow(at.narrow_costs, at.points...)..., at.dimensions, at.metric,
        something(cutoff, zero(T)), raw_amounts(problem.amounts)...)
end

RawSolution(a::Assignment{T}, list_address = address) where {T} =
    RawSolution{T}(sizeof(RawSolution{T}), STATUSES.internal_error, address(a.col_of_row),
                   address(a.row_of_col), address(a.row_duals), address(a.col_duals), a.total, a.pairs, 0, 0,
                   C_NULL, list_address(a.pair_rows), list_address(a.pair_cols), length(a.pair_rows),
                   address(a.pair_amounts), a.moved)

# `into` gets `count` elements: those of `from`, which may be `into` itself, and then zeros.
function refill!(into::Vector, from::Vector, count::Int)
    kept = min(length(from), count)
    resize!(into, count)
    into === from || copyto!(into, 1, from, 1, kept)
    fill!(view(into, kept+1:count), 0)
end

# Sizes `out` for the problem, and puts the hints into it.
function prepare!(out::Assignment{T}, problem::AssignmentProblem{T}) where {T}
    rows, cols = problem.dims
    hints = problem.warm_start isa Assignment{T} ? problem.warm_start : out
    problem.warm_start isa Union{Assignment{T},Nothing} ||
        throw(ArgumentError("the warm start is not an Assignment{$T}"))
    is_plan = problem.amounts !== nothing
    refill!(out.col_of_row, hints.col_of_row, is_plan || allows_several(problem.counts.row_max) ? 0 : rows)
    refill!(out.row_of_col, out.row_of_col, is_plan || allows_several(problem.counts.col_max) ? 0 : cols)
    refill!(out.row_duals, hints.row_duals, problem.duals ? rows : 0)
    refill!(out.col_duals, hints.col_duals, problem.duals ? cols : 0)
    out.pairs, out.moved = 0, 0
    # A plan has fewer pairs than lines, so its room never has to grow.
    resize!(out.pair_amounts, is_plan ? rows + cols : 0)
    return make_room!(out, is_plan ? rows + cols : pair_room(problem.counts, rows, cols))
end

function make_room!(out::Assignment, pairs::Integer)
    resize!(out.pair_rows, pairs)
    resize!(out.pair_cols, pairs)
    resize!(out.pair_amounts, min(pairs, length(out.pair_amounts)))
    return out
end

lacks_room(raw::RawSolution) = raw.status == STATUSES.invalid_argument && raw.pairs > raw.pair_room

function collect!(out::Assignment{T}, raw::RawSolution{T}) where {T}
    out.total, out.pairs, out.moved = raw.total, raw.pairs, raw.moved
    return make_room!(out, raw.status in (STATUSES.ok, STATUSES.overflow) ? min(raw.pairs, raw.pair_room) : 0)
end
