"""
    k_best_assignments(costs, k; solver, options...) -> Vector of (col_of_row, total)

The `k` best assignments, best first, or fewer where fewer exist. `typemax(Int)` asks for them all.
"""
function k_best_assignments(costs::Input, k::Integer; solver::Solver = nothing, options...)
    k >= 0 || throw(ArgumentError("k is negative"))
    return rank_assignments(AssignmentProblem(costs; options...), as_count(k), solver)
end

function rank_assignments(problem::AssignmentProblem{T}, k::Int64, solver::Solver) where {T}
    exact = in_integers(problem, true)
    status, _, links, totals = ranks(exact === nothing ? problem : exact[1], k, solver) do handle, from, _, links, totals, found
        ccall(entry(:k_best, from), Cint, (Ptr{Cvoid}, Ptr{Cvoid}, Int64, Ptr{Int64}, Ptr{Cvoid}, Ref{Int64}),
              handle, from, length(totals), links, totals, found)
    end
    exact === nothing || (totals = from_units.(T, totals, exact[2]))
    ranking = NamedTuple{(:col_of_row, :total),Tuple{Vector{Int64},T}}[
        (col_of_row = links[:, at], total = total) for (at, total) in enumerate(totals)]
    return explained(status, ranking, problem)
end

"""
    k_best_subsets(costs, k; weights, rows, cols, solver, options...) -> Vector of (subset, col_of_row, objective)

The `k` best assignments of some subsets of the lines, ranked together. `rows` and `cols` are `Bool`
matrices with a column for each subset, and default to all the lines. Each subset is the problem on its
lines alone, and one that is infeasible is passed over. The objective is the subset's weight and the
total, less the limit for each pair, plus the skip costs that are paid. It takes no fractions with integers.

```jldoctest
julia> k_best_subsets([-5 -1; -2 -4], 1; weights = [0, 3], rows = Bool[1 1; 0 1], cost_limit = 0)[1]
(subset = 2, col_of_row = [1, 2], objective = -6)
```
"""
function k_best_subsets(costs::Input, k::Integer; weights::Union{AbstractVector,Nothing} = nothing,
                        rows::Union{AbstractMatrix{Bool},Nothing} = nothing,
                        cols::Union{AbstractMatrix{Bool},Nothing} = nothing, solver::Solver = nothing, options...)
    k >= 0 || throw(ArgumentError("k is negative"))
    problem = AssignmentProblem(costs; options...)
    T = typeof(problem.cost_limit)
    (problem.terms !== nothing || T === Int64 && has_fraction(weights)) &&
        throw(ArgumentError("subsets take no fractions with integers or rationals: pass floats"))
    warn_if_rounded(problem)
    count = weights !== nothing ? length(weights) : size(something(rows, cols, trues(0, 1)), 2)
    masks = map((rows, cols), problem.dims) do mask, lines
        mask === nothing || size(mask) == (lines, count) || throw(DimensionMismatch("a mask must be $lines x $count"))
        return mask === nothing ? C_NULL : Matrix{Bool}(mask)
    end
    weighed = weights === nothing ? zeros(T, count) : skip_vector(T, weights, count, is_maximizing(problem))
    status, subsets, links, sums = ranks(problem, as_count(k), solver) do handle, from, subsets, links, sums, found
        ccall(entry(:k_best_subsets, from), Cint,
              (Ptr{Cvoid}, Ptr{Cvoid}, Int64, Ptr{Cvoid}, Ptr{Bool}, Ptr{Bool}, Int64, Ptr{Int64}, Ptr{Int64}, Ptr{Cvoid}, Ref{Int64}),
              handle, from, count, weighed, masks[1], masks[2], length(sums), subsets, links, sums, found)
    end
    ranking = NamedTuple{(:subset, :col_of_row, :objective),Tuple{Int64,Vector{Int64},T}}[
        (subset = subsets[at], col_of_row = links[:, at], objective = objective) for (at, objective) in enumerate(sums)]
    return explained(status, ranking, problem)
end

# Far fewer than k assignments may exist, so a large k is approached in rounds. Each has eight times
# the room of the last, until that is so much that only k itself is worth a try.
function ranks(ask, problem::AssignmentProblem{T}, k::Int64, solver::Solver) where {T}
    rows, room, found = problem.dims[1], k, Ref{Int64}(0)
    while room > max(8, 2^20 ÷ (rows + 1))
        room = cld(room, 8)
    end
    while true
        room <= Sys.total_memory() ÷ 8(rows + 1) || unwrap(outcome(STATUSES.out_of_memory, nothing, 0, 0, "too many assignments"))
        subsets, links, sums = Vector{Int64}(undef, room), Matrix{Int64}(undef, rows, room), Vector{T}(undef, room)
        found[] = 0
        status = lend((handle, from) -> ask(handle, from, subsets, links, sums, found), problem, solver)
        found[] == room < k || return status, subsets, links, resize!(sums, found[])
        room = room > 2^24 ÷ (rows + 1) ? k : min(8room, k)
    end
end
