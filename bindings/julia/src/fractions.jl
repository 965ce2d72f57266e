# Rational costs, and integer costs under a fractional limit or skip costs, are solved exactly, as
# integers in units of the common denominator.

# The costs that can be looked at beforehand.
stored_costs(costs::AbstractMatrix) = wraps_sparse(costs) && parent(costs) !== costs ? stored_costs(parent(costs)) : costs
stored_costs(costs::SparseMatrixCSC) = view(nonzeros(costs), 1:nnz(costs))
stored_costs(costs::AbstractVector) = costs
stored_costs(_) = ()

map_costs(f, costs::AbstractMatrix) = wraps_sparse(costs) ? refuse_sparse_view() : Int64[f(cost) for cost in costs]
map_costs(f, costs::Flipped) = transpose(map_costs(f, parent(costs)))
map_costs(f, costs::PermutedDimsArray{E,2,order}) where {E,order} = PermutedDimsArray(map_costs(f, parent(costs)), order)
map_costs(f, costs::SparseMatrixCSC) =
    SparseMatrixCSC(size(costs)..., costs.colptr, rowvals(costs)[1:nnz(costs)], Int64[f(cost) for cost in stored_costs(costs)])
map_costs(f, costs::OnDemand) = OnDemand((out, row) -> (costs.fill!(out, row); map!(f, out, out)), Int64, size(costs)...)
map_costs(f, costs::AbstractVector) = Int64[f(cost) for cost in costs]
map_costs(_, ::Nothing) = nothing

is_fraction(number) = number isa Real && isfinite(number) && !isinteger(number)

function is_rational(costs::AbstractMatrix)
    exact = Union{Integer,Rational,Missing}
    return eltype(costs) <: exact || !isconcretetype(nonmissingtype(eltype(costs))) && all(c -> c isa exact, costs)
end
is_rational(_) = false

# A float stands for the simplest fraction that rounds to it: 0.3 is 3//10.
as_fraction(number::Union{Integer,Rational}) = number
as_fraction(number::Real) = isinteger(number) ? BigInt(number) : rationalize(BigInt, float(number))

# The problem in integers and its scale, or nothing if it is to be solved as it is.
# `invokelatest` puts off compiling the scaling until a problem needs it.
in_integers(problem::AssignmentProblem, ranked::Bool = false) =
    problem.terms === nothing ? warn_if_rounded(problem) : Base.invokelatest(scale_up, problem, ranked)

function scale_up(problem::AssignmentProblem{T}, ranked::Bool) where {T}
    limit, row_skip_costs, col_skip_costs = problem.terms
    maximize = is_maximizing(problem)
    # Each further pair changes the best total by an integer, so all limits between two have one answer.
    T === Int64 && !ranked && problem.cutoff === nothing && is_fraction(limit) && (limit = floor(Int64, limit) + 1 // 2)
    forbids(x) = x === missing || x == forbidden(Float64, maximize) || x isa Union{Int32,Int64} && x == forbidden(typeof(x), maximize)

    scale, largest = big(1), big(0) // 1
    for numbers in (problem.costs, row_skip_costs, col_skip_costs, limit === nothing ? nothing : [limit]),
        number in stored_costs(numbers)
        forbids(number) && continue
        isfinite(number) && scale <= typemax(Int64) || return cannot_scale(problem)
        fraction = as_fraction(number)
        isone(denominator(fraction)) || (scale = lcm(scale, denominator(fraction)))
        abs(widen(fraction)) > largest && (largest = abs(big(fraction)) // 1)
    end
    # Floats are the better way out where a total or a dual might overflow.
    headroom = T === Float64 ? 4 * sum(problem.dims) + 4 : 1
    max(largest, 1) * scale * headroom < typemax(Int64) || return cannot_scale(problem)

    unit = Int64(scale)
    scaled(x) = forbids(x) ? forbidden(Int64, maximize) : in_units(as_fraction(x), unit)
    hints = problem.warm_start
    if hints !== nothing
        duals(values) = Int64[abs(dual * unit) < 2.0^62 ? round(Int64, dual * unit) : 0 for dual in values]
        hints = Assignment{Int64}(hints.col_of_row, Int64[], duals(hints.row_duals), duals(hints.col_duals), 0, 0)
    end
    cutoff = problem.cutoff === nothing || isinf(problem.cutoff) ? problem.cutoff : big(as_fraction(problem.cutoff)) * unit
    # The hints have been rounded, so they promise nothing.
    flags = problem.flags & ~UInt32(FLAGS.resume)
    whole = AssignmentProblem(
        map_costs(scaled, problem.costs), problem.dims, flags, limit === nothing ? Int64(0) : scaled(limit),
        something(map_costs(scaled, row_skip_costs), Int64[]), something(map_costs(scaled, col_skip_costs), Int64[]),
        problem.duals, hints, cutoff, problem.counts, nothing, nothing)
    return whole, unit
end

in_units(fraction, unit::Int64) =
    Base.checked_mul(Int64(numerator(fraction)), unit ÷ Int64(denominator(fraction)))

cannot_scale(problem::AssignmentProblem{Float64}) = warn_if_rounded(problem)
cannot_scale(::AssignmentProblem{Int64}) =
    throw(ArgumentError("these integer costs and fractions have no common unit in Int64: pass floats"))

warn_if_rounded(::AssignmentProblem{Int64}) = nothing
warn_if_rounded(problem::AssignmentProblem{Float64}) = warn_if_rounded(problem.costs)::Nothing
warn_if_rounded(::Union{OnDemand,PointDistances}) = nothing
function warn_if_rounded(costs::AbstractMatrix)
    eltype(costs) <: Union{Base.IEEEFloat,Missing} && return
    if any(cost -> cost isa Real && !isequal(Float64(cost), cost), stored_costs(costs))
        @warn "Some costs are rounded to Float64, so the answer is optimal only for the rounded ones." maxlog = 1
    end
    return
end

from_units(::Type{Float64}, value::Int64, unit::Int64) = Float64(value // unit)
from_units(::Type{Int64}, value::Int64, unit::Int64) = value in (typemin(Int64), typemax(Int64)) ? value : value ÷ unit

function from_units!(out::Assignment{T}, whole::Assignment{Int64}, unit::Int64) where {T}
    out.col_of_row, out.row_of_col = whole.col_of_row, whole.row_of_col
    out.pair_rows, out.pair_cols, out.pairs = whole.pair_rows, whole.pair_cols, whole.pairs
    out.pair_amounts, out.moved = T[], whole.moved
    out.row_duals, out.col_duals = from_units.(T, whole.row_duals, unit), from_units.(T, whole.col_duals, unit)
    out.total = from_units(T, whole.total, unit)
    return out
end
