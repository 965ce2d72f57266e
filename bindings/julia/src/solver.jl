"""
    AssignmentSolver(; threads = 1, time_limit = Inf, progress = nothing, vector_level = nothing)

Settings, and memory that is reused from call to call. Pass it as `solver = ...`, to one call at a
time. `time_limit` is in seconds. `progress(done, total)` is called about every millisecond of a
long call, and cancels it by returning `false` or by throwing. `vector_level` is `:portable`,
`:sse2`, `:sse42`, `:avx2`, `:avx512` or `:neon`; the default is the CPU's best.
"""
mutable struct AssignmentSolver
    handle::Ptr{Cvoid}
    threads::Int
    progress::Any
    # Held for a whole call, during which its settings are changed.
    busy::Threads.Atomic{Bool}

    function AssignmentSolver(; threads::Integer = 1, time_limit::Real = Inf, progress = nothing,
                              vector_level::Union{Symbol,Nothing} = nothing)
        handle = ccall(entry(:solver_new), Ptr{Cvoid}, ())
        handle == C_NULL && throw(OutOfMemoryError())
        solver = finalizer(release!, new(handle, threads, progress, Threads.Atomic{Bool}(false)))
        set!(solver, :solver_set_threads, threads)
        check(ccall(entry(:solver_set_time_limit), Cint, (Ptr{Cvoid}, Cdouble), solver, time_limit))
        vector_level === nothing ||
            set!(solver, :solver_set_vector_level, code_of(VECTOR_LEVELS, vector_level))
        return solver
    end
end

Base.unsafe_convert(::Type{Ptr{Cvoid}}, solver::AssignmentSolver) = solver.handle

Base.show(io::IO, solver::AssignmentSolver) = print(io, "AssignmentSolver(threads = ", solver.threads, ")")

function release!(solver::AssignmentSolver)
    ccall(entry(:solver_free), Cvoid, (Ptr{Cvoid},), solver)
    solver.handle = C_NULL
end

check(status::Integer) = unwrap(outcome(status, nothing))

set!(solver::AssignmentSolver, setter::Symbol, value::Integer) =
    check(ccall(entry(setter), Cint, (Ptr{Cvoid}, Cint), solver, value))

set_progress!(solver::AssignmentSolver, callback::Ptr{Cvoid}, context::Ptr{Cvoid}) =
    ccall(entry(:solver_set_progress), Cint, (Ptr{Cvoid}, Ptr{Cvoid}, Ptr{Cvoid}), solver, callback, context)

"The vector level of a solver, or the default one."
vector_level(solver = C_NULL) =
    name_of(VECTOR_LEVELS, ccall(entry(:vector_level), Cint, (Ptr{Cvoid},), solver))

go_on(done, total) = true

# Calls `enter(solver)`, which returns the library's status. There is always a progress callback,
# because that is where Ctrl-C gets through.
function with_solver(enter, solver::AssignmentSolver, threads::Int = solver.threads)
    Threads.atomic_xchg!(solver.busy, true) && throw(ArgumentError("the solver is in use"))
    watch = Callback(solver.progress === nothing ? go_on : solver.progress)
    status = try
        set!(solver, :solver_set_threads, threads)
        GC.@preserve watch disable_sigint() do
            set_progress!(solver, progress_pointer(), context(watch))
            enter(solver)
        end
    finally
        set_progress!(solver, C_NULL, C_NULL)
        solver.busy[] = false
    end
    rethrow_caught(watch)
    return status::Cint
end

function with_solver(enter, ::Nothing, threads::Int = 1)
    solver = AssignmentSolver()
    try
        return with_solver(enter, solver)
    finally
        release!(solver)
    end
end
