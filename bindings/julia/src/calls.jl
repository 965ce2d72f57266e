const Solver = Union{AssignmentSolver,Nothing}
const Input = Union{Costs,AssignmentProblem}

# Calls `enter(solver, raw problem)`, and returns its status.
function lend(enter, problem::AssignmentProblem, solver::Solver, hinted::Integer = hint_flags(problem))
    at = layout(problem)
    status = GC.@preserve problem at begin
        from = Ref(RawProblem(problem, at, hinted))
        with_solver(handle -> enter(handle, from), solver)
    end
    rethrow_caught(at.filler)
    return status
end

# Calls `enter(solver, raw problem, raw solution)`, and returns the status and the raw solution.
function attempt!(enter, out::Assignment{T}, problem::AssignmentProblem{T}, solver::Solver) where {T}
    hinted = hint_flags(problem)
    prepare!(out, problem)
    while true
        to = Ref(RawSolution(out))
        status = GC.@preserve out lend((handle, from) -> enter(handle, from, to), problem, solver, hinted)
        lacks_room(to[]) || (collect!(out, to[]); return status, to[])
        make_room!(out, to[].pairs)
    end
end

# Returns `answer`, which holds `out`, or the error.
function solve!(enter, out::Assignment{T}, problem::AssignmentProblem{T}, solver::Solver, answer = out) where {T}
    exact = in_integers(problem)
    if exact === nothing
        status, raw = attempt!(enter, out, problem, solver)
    else
        whole = Assignment{Int64}()
        status, raw = Base.invokelatest(attempt!, enter, whole, exact[1], solver)::Tuple{Cint,RawSolution{Int64}}
        from_units!(out, whole, exact[2])
    end
    return outcome(status, answer, raw)
end

entering(name::Symbol) =
    (handle, from, to) -> ccall(entry(name, from), Cint, (Ptr{Cvoid}, Ptr{Cvoid}, Ptr{Cvoid}), handle, from, to)

# For a call that writes no assignment. A plain solve meets bad input too, and says what it is.
function explained(status::Integer, answer, problem::AssignmentProblem)
    if status in (STATUSES.invalid_argument, STATUSES.invalid_cost)
        failure = solve!(entering(:run), blank(problem), problem, nothing)
        failure isa AssignmentError && STATUSES[failure.status] == status && throw(failure)
    end
    return unwrap(outcome(status, answer))
end

blank(::AssignmentProblem{T}) where {T} = Assignment{T}()

"""
    assignment, cost = hungarian(costs)

Each row's column in an assignment of least total `cost`, with 0 for a row that gets none. `missing`
forbids a pair. Where that leaves no complete assignment, it returns the best of the largest ones.
Absent sparse entries forbid too, and `sparse(A)` drops zeros: [`AssignmentProblem`](@ref) shows how to
keep them, and says when rationals are rounded.

```jldoctest
julia> hungarian([4 1 3; 2 missing 5])
([2, 1], 3)
```
"""
function hungarian(costs::Costs)
    best = try
        assign(costs)
    catch failure
        failure isa AssignmentError && failure.status === :infeasible || rethrow()
        assign(costs; partial = true)
    end
    return best.col_of_row, best.total
end

"""
    assign(costs; solver, options...) -> Assignment

Solves an [`AssignmentProblem`](@ref), or throws an [`AssignmentError`](@ref).
`solver` is an optional [`AssignmentSolver`](@ref).
"""
function assign(costs::Input; solver::Solver = nothing, options...)
    problem = AssignmentProblem(costs; options...)
    return unwrap(solve!(entering(:run), blank(problem), problem, solver))
end

"""
    assign!(out::Assignment, costs; solver, options...) -> out

[`assign`](@ref) that reuses the vectors of `out`, which may be the `warm_start` too.
"""
assign!(out::Assignment, costs::Input; solver::Solver = nothing, options...) =
    unwrap(solve!(entering(:run), out, AssignmentProblem(costs; options...), solver))

"""
    assign_batch(inputs; solver, options...) -> Vector

Solves matrices or problems of any shapes on the solver's threads. Each element of the result is an
[`Assignment`](@ref), or that problem's [`AssignmentError`](@ref). They must be all integer or all
floating-point. If any cannot be read in place, the batch uses one thread, since Julia code may not
run on the library's.
"""
function assign_batch(inputs; solver::Solver = nothing, options...)
    problems = AssignmentProblem[AssignmentProblem(input; options...) for input in inputs]
    T = all(problem -> problem isa AssignmentProblem{Int64}, problems) ? Int64 : Float64
    all(problem -> problem isa AssignmentProblem{T}, problems) ||
        throw(ArgumentError("a batch cannot mix integer and floating-point costs"))
    return solve_batch(T, problems, solver)
end

function solve_batch(::Type{T}, problems::Vector{AssignmentProblem}, solver::Solver) where {T}
    alone(problem) = solve!(entering(:run), Assignment{T}(), problem, solver)
    any(problem -> problem.terms !== nothing, problems) &&
        return Union{Assignment{T},AssignmentError}[alone(problem) for problem in problems]
    foreach(warn_if_rounded, problems)
    layouts = Layout[layout(problem) for problem in problems]
    outs = Assignment{T}[prepare!(Assignment{T}(), problem) for problem in problems]
    from = RawProblem{T}[RawProblem(problem, at) for (problem, at) in zip(problems, layouts)]
    to = RawSolution{T}[RawSolution(out) for out in outs]
    threads = solver === nothing || any(at -> at.filler !== nothing, layouts) ? 1 : solver.threads
    GC.@preserve problems layouts outs with_solver(solver, threads) do handle
        ccall(entry(:run_batch, T), Cint, (Ptr{Cvoid}, Int64, Ptr{RawProblem{T}}, Ptr{RawSolution{T}}),
              handle, length(from), from, to)
    end
    foreach(at -> rethrow_caught(at.filler), layouts)
    return Union{Assignment{T},AssignmentError}[
        lacks_room(raw) ? alone(problem) : outcome(raw.status, collect!(out, raw), raw)
        for (problem, out, raw) in zip(problems, outs, to)]
end

"""
    bottleneck_assignment(costs; solver, options...) -> Assignment

The assignment whose worst pair is best, and among those the best total.
"""
function bottleneck_assignment(costs::Input; solver::Solver = nothing, options...)
    problem = AssignmentProblem(costs; options...)
    return unwrap(solve!(entering(:bottleneck), blank(problem), problem, solver))
end

"""
    line_cover(costs; solver, options...) -> (matching, rows, cols)

A largest `matching` of allowed pairs, and as many lines that cover every allowed pair, marked in the
`Bool` vectors `rows` and `cols`. It shows why a problem is infeasible: the rows outside the cover
can use only the columns in it.
"""
function line_cover(costs::Input; solver::Solver = nothing, options...)
    problem = AssignmentProblem(costs; options...)
    matching = blank(problem)
    rows, cols = zeros.(Bool, problem.dims)
    found = solve!(matching, problem, solver, (matching = matching, rows = rows, cols = cols)) do handle, from, to
        ccall(entry(:cover, from), Cint, (Ptr{Cvoid}, Ptr{Cvoid}, Ptr{Cvoid}, Ptr{Bool}, Ptr{Bool}),
              handle, from, to, rows, cols)
    end
    return unwrap(found)
end

"""
    verify_assignment(costs, claim::Assignment; options...) -> Bool

Whether an assignment and its duals prove each other optimal. It shares no logic with the solvers.
"""
function verify_assignment(costs::Input, claim::Assignment{T}; options...) where {T}
    problem = costs isa Costs ? AssignmentProblem(costs; options..., duals = true) : AssignmentProblem(costs; options...)
    problem isa AssignmentProblem{T} || throw(ArgumentError("the costs are not summed as $T"))
    T === Int64 && problem.terms !== nothing && throw(ArgumentError("with fractions, a proof needs duals = true"))
    rows, cols = problem.dims
    length.((claim.row_duals, claim.col_duals)) == (rows, cols) &&
        length(claim.col_of_row) in (0, rows) && length(claim.row_of_col) in (0, cols) &&
        length(claim.pair_rows) == length(claim.pair_cols) in (0, claim.pairs) &&
        (problem.amounts === nothing || length(claim.pair_amounts) == length(claim.pair_rows)) ||
        throw(DimensionMismatch("the assignment lacks duals or has another shape"))
    # A list of no pairs is an answer too, so it needs an address.
    list_address = isempty(claim.col_of_row) && isempty(claim.row_of_col) && claim.pairs == 0 ? pointer : address
    status = GC.@preserve claim lend(problem, nothing, 0) do _, from
        ccall(entry(:verify, T), Cint, (Ptr{Cvoid}, Ptr{Cvoid}), from, Ref(RawSolution(claim, list_address)))
    end
    return status != STATUSES.not_optimal && explained(status, true, problem)
end

# The classic methods take no costs on demand, and show their duals in the type of the answer.
function stored(problem::AssignmentProblem{T}) where {T}
    warn_if_rounded(problem)
    costs, filler = problem.costs, layout(problem).filler
    if filler !== nothing
        by_row = Matrix{T}(undef, reverse(problem.dims))
        GC.@preserve by_row for row in axes(by_row, 2)
            filler.f(row, pointer(by_row, (row - 1) * size(by_row, 1) + 1))
        end
        costs = transpose(by_row)
    end
    return AssignmentProblem(costs, problem.dims, problem.flags, problem.cost_limit, problem.row_skip_costs,
                             problem.col_skip_costs, problem.duals, problem.warm_start, problem.cutoff,
                             problem.counts, problem.amounts, nothing)
end

"""
    classic_assignment(method, costs; trace, options...) -> Assignment

Solves by a published method: `:kuhn`, `:munkres`, `:potentials`, `:dinic_kronrod_sorted` or
`:dinic_kronrod`. `trace(stage)` gets the `row_duals`, `col_duals` and `col_of_row` at the start
and after each change of the duals. It takes no sparse costs, no warm start, and only the default
objective.
"""
function classic_assignment(method::Symbol, costs::Input; trace = nothing, options...)
    problem = stored(AssignmentProblem(costs; options...))
    out, code = blank(problem), code_of(METHODS, method)
    T, (rows, cols) = typeof(out.total), problem.dims
    tracer = Callback() do u, v, links
        trace((row_duals = copy(borrow(T, u, rows)), col_duals = copy(borrow(T, v, cols)),
               col_of_row = copy(borrow(Int64, links, rows))))
    end
    found = solve!(out, problem, nothing) do _, from, to
        status = GC.@preserve tracer ccall(
            entry(:run_classic, T), Cint, (Cint, Ptr{Cvoid}, Ptr{Cvoid}, Ptr{Cvoid}, Ptr{Cvoid}),
            code, from, to, trace === nothing ? C_NULL : trace_pointer(), context(tracer))
        rethrow_caught(tracer)
        status
    end
    return unwrap(found)
end
