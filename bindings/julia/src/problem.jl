"""
    Assignment{T}

An answer: `col_of_row` and `row_of_col`, with 0 for an unassigned line; `total`, the sum of the
chosen pairs' costs; the number of `pairs`; and `row_duals` and `col_duals`, which are empty unless
they were asked for. It unpacks as `col_of_row, total`. `Assignment{T}()` is an empty one.
"""
mutable struct Assignment{T<:Cost}
    col_of_row::Vector{Int64}
    row_of_col::Vector{Int64}
    row_duals::Vector{T}
    col_duals::Vector{T}
    total::T
    pairs::Int
end

Assignment{T}() where {T} = Assignment{T}(Int64[], Int64[], T[], T[], zero(T), 0)

Base.iterate(a::Assignment, at::Int = 1) = iterate((a.col_of_row, a.total), at)
Base.length(::Assignment) = 2

function Base.show(io::IO, a::Assignment)
    print(io, typeof(a), "(col_of_row = ")
    show(IOContext(io, :limit => true), a.col_of_row)
    print(io, ", total = ", a.total, ")")
end

"""
    AssignmentProblem(costs; options...)

Costs, and what is wanted of them: by default, the `min(size(costs)...)` pairs of least total.
Every function that takes a problem also takes `costs` and these options directly.

`costs` is any real matrix, a `SparseMatrixCSC`, or [`OnDemand`](@ref). `missing`, `Inf` (`-Inf` when
maximising) and absent sparse entries forbid a pair. Integers are summed exactly as `Int64`, and all
else as `Float64`.

- `maximize = false`: seek the greatest total.
- `nan_forbids = false`: `NaN` forbids a pair, where it would be an error.
- `partial = false`: as many pairs as possible, and among those the best total.
- `cost_limit`: any number of pairs, with the best sum of `cost - cost_limit`.
- `row_skip_costs`, `col_skip_costs`: any number of pairs; each line left out adds its skip cost.
  `missing` means that the line must be assigned.
- `duals = false`: also return the duals, which a warm start and a proof need.
- `warm_start`: the [`Assignment`](@ref) of a similar problem, of any shape. It implies `duals`,
  except with `partial`.

`partial`, `cost_limit` and skip costs exclude one another. With integer costs, the limit and the
skip costs must be whole numbers too.
"""
struct AssignmentProblem{T<:Cost,M<:Costs}
    costs::M
    flags::UInt32
    cost_limit::T
    row_skip_costs::Vector{T}
    col_skip_costs::Vector{T}
    duals::Bool
    warm_start::Union{Assignment,Nothing}
end

skip_vector(::Type{T}, ::Nothing, lines::Int, maximize::Bool) where {T} = T[]
function skip_vector(::Type{T}, costs::AbstractVector, lines::Int, maximize::Bool) where {T}
    length(costs) == lines || throw(DimensionMismatch("$(length(costs)) skip costs for $lines lines"))
    return costs isa Vector{T} ? costs : T[as_cost(T, cost, maximize) for cost in costs]
end

function AssignmentProblem(costs::Costs; maximize::Bool = false, nan_forbids::Bool = false,
                           partial::Bool = false, cost_limit::Union{Real,Nothing} = nothing,
                           row_skip_costs::Union{AbstractVector,Nothing} = nothing,
                           col_skip_costs::Union{AbstractVector,Nothing} = nothing,
                           duals::Bool = false, warm_start::Union{Assignment,Nothing} = nothing)
    T = cost_type(costs)
    rows, cols = size(costs)
    max(rows, cols) <= typemax(Int32) || unwrap(outcome(STATUSES.out_of_memory, nothing))
    flags = FLAGS.one_based + maximize * FLAGS.maximize + nan_forbids * FLAGS.nan_forbids +
            partial * FLAGS.partial + (cost_limit !== nothing) * FLAGS.cost_limit
    return AssignmentProblem{T,typeof(costs)}(
        costs, flags, something(cost_limit, 0),
        skip_vector(T, row_skip_costs, rows, maximize), skip_vector(T, col_skip_costs, cols, maximize),
        duals || (warm_start !== nothing && !partial), warm_start)
end

AssignmentProblem(problem::AssignmentProblem) = problem

layout(problem::AssignmentProblem{T}) where {T} =
    layout(problem.costs, T, problem.flags & FLAGS.maximize != 0)

address(vector::Vector{T}) where {T} = isempty(vector) ? Ptr{T}(0) : pointer(vector)

is_warm(problem::AssignmentProblem) =
    problem.warm_start !== nothing && !isempty(problem.warm_start.col_of_row)

# The pointers hold while `problem` and `at` are preserved.
function RawProblem(problem::AssignmentProblem{T}, at::Layout, warm::Bool = is_warm(problem)) where {T}
    wide_or_narrow(narrow, pointers...) =
        narrow ? (map(_ -> C_NULL, pointers)..., pointers...) : (pointers..., map(_ -> C_NULL, pointers)...)
    return RawProblem{T}(
        sizeof(RawProblem{T}), problem.flags + at.by_column * FLAGS.by_column + warm * FLAGS.warm_start,
        size(problem.costs)..., wide_or_narrow(at.narrow_costs, at.costs)..., at.strides...,
        at.entries, wide_or_narrow(at.narrow_indices, at.offsets, at.indices)...,
        at.filler === nothing ? C_NULL : fill_row_pointer(), context(at.filler),
        problem.cost_limit, address(problem.row_skip_costs), address(problem.col_skip_costs))
end

RawSolution(a::Assignment{T}) where {T} =
    RawSolution{T}(sizeof(RawSolution{T}), STATUSES.internal_error, address(a.col_of_row),
                   address(a.row_of_col), address(a.row_duals), address(a.col_duals), a.total, a.pairs, 0, 0)

# `into` gets `count` elements: those of `from`, which may be `into` itself, and then zeros.
function refill!(into::Vector, from::Vector, count::Int)
    kept = min(length(from), count)
    resize!(into, count)
    into === from || copyto!(into, 1, from, 1, kept)
    fill!(view(into, kept+1:count), 0)
end

# Sizes `out` for the problem, and puts the hints into it.
function prepare!(out::Assignment{T}, problem::AssignmentProblem{T}) where {T}
    rows, cols = size(problem.costs)
    hints = problem.warm_start isa Assignment{T} ? problem.warm_start : out
    problem.warm_start isa Union{Assignment{T},Nothing} ||
        throw(ArgumentError("the warm start is not an Assignment{$T}"))
    refill!(out.col_of_row, hints.col_of_row, rows)
    refill!(out.row_of_col, out.row_of_col, cols)
    refill!(out.row_duals, out.row_duals, problem.duals ? rows : 0)
    refill!(out.col_duals, hints.col_duals, problem.duals ? cols : 0)
    return out
end

function collect!(out::Assignment{T}, raw::RawSolution{T}) where {T}
    out.total, out.pairs = raw.total, raw.pairs
    return out
end
