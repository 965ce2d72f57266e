"""
    AssignmentSolver(; threads = 1, time_limit = Inf, progress = nothing, vector_level = nothing)

Settings, and memory that is reused from call to call. Pass it as `solver = ...`, to one call at a
time. `time_limit` is in seconds. `progress(done, total)` is called about every millisecond of a
long call, and cancels it by returning `false` or by throwing. `vector_level` is `:portable`,
`:sse2`, `:sse42`, `:avx2`, `:avx512` or `:neon`; the default is the CPU's best.

`deepcopy` gives a solver with the same settings and memory of its own.
"""
mutable struct AssignmentSolver
    # Null after a copy, a finalizer or serialization, until the next call.
    handle::Ptr{Cvoid}
    threads::Int
    time_limit::Float64
    level::Union{Symbol,Nothing}
    progress::Any
    # Held for a whole call, during which its settings are changed.
    busy::Threads.Atomic{Bool}
end

function AssignmentSolver(; threads::Integer = 1, time_limit::Real = Inf, progress = nothing,
                          vector_level::Union{Symbol,Nothing} = nothing)
    solver = AssignmentSolver(C_NULL, threads, time_limit, vector_level, progress, Threads.Atomic{Bool}(false))
    return configure!(solver, solver.threads)
end

function configure!(solver::AssignmentSolver, threads::Int)
    if solver.handle == C_NULL
        solver.handle = ccall(entry(:solver_new), Ptr{Cvoid}, ())
        solver.handle == C_NULL && throw(OutOfMemoryError())
        finalizer(release!, solver)
    end
    set!(solver, :solver_set_threads, threads)
    check(ccall(entry(:solver_set_time_limit), Cint, (Ptr{Cvoid}, Cdouble), solver, solver.time_limit))
    solver.level === nothing || set!(solver, :solver_set_vector_level, code_of(VECTOR_LEVELS, solver.level))
    return solver
end

function Base.deepcopy_internal(solver::AssignmentSolver, copies::IdDict)
    haskey(copies, solver) && return copies[solver]
    copy = copies[solver] = AssignmentSolver(C_NULL, solver.threads, solver.time_limit, solver.level, nothing,
                                             Threads.Atomic{Bool}(false))
    copy.progress = Base.deepcopy_internal(solver.progress, copies)
    return copy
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
vector_level() = name_of(VECTOR_LEVELS, ccall(entry(:vector_level), Cint, (Ptr{Cvoid},), C_NULL))
vector_level(solver::AssignmentSolver) = something(solver.level, vector_level())

"""
    LibHungarian.statistics(solver) -> String

One line about the work of the solver's last call, for people to read. Its wording may change.
"""
function statistics(solver::AssignmentSolver)
    text = zeros(UInt8, STATISTICS_BYTES)
    solver.handle == C_NULL ||
        check(ccall(entry(:solver_statistics), Cint, (Ptr{Cvoid}, Ptr{UInt8}, Csize_t), solver, text, length(text)))
    return GC.@preserve text unsafe_string(pointer(text))
end

go_on(done, total) = true

# Calls `enter(solver)`, which returns the library's status. There is always a progress callback,
# because that is where Ctrl-C gets through.
function with_solver(enter, solver::AssignmentSolver, threads::Int = solver.threads)
    Threads.atomic_xchg!(solver.busy, true) && throw(ArgumentError("the solver is in use"))
    watch = Callback(solver.progress === nothing ? go_on : solver.progress)
    status = try
        configure!(solver, threads)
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
