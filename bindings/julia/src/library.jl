# The C interface: hungarian.h's structs and constants, and the loaded library.

const Cost = Union{Float64,Int64}

const STATUSES = (ok = 0, infeasible = 1, invalid_argument = 2, invalid_cost = 3, overflow = 4,
                  out_of_memory = 5, cancelled = 6, unsupported = 7, not_optimal = 8,
                  internal_error = 9, cut_off = 10)
const FLAGS = (maximize = 1, one_based = 2, partial = 4, cost_limit = 8, nan_forbids = 16,
               by_column = 32, warm_start = 64, smallest_duals = 128, fixed_pairs = 256,
               resume = 512, cutoff = 1024, fixed_amount = 2048)
const METHODS = (kuhn = 1, munkres = 2, potentials = 3, dinic_kronrod_sorted = 4, dinic_kronrod = 5)
const VECTOR_LEVELS = (portable = 1, sse2 = 2, sse42 = 3, avx2 = 4, avx512 = 5, neon = 6)
const METRICS = (squared = 1, euclidean = 2, manhattan = 3, chebyshev = 4, cosine = 5, great_circle = 6)
const STATISTICS_BYTES = 256

struct RawProblem{T<:Cost}
    size::UInt32
    flags::UInt32
    rows::Int64
    cols::Int64
    costs::Ptr{Cvoid}
    costs32::Ptr{Cvoid}
    row_stride::Int64
    col_stride::Int64
    entries::Int64
    offsets::Ptr{Cvoid}
    indices::Ptr{Cvoid}
    offsets32::Ptr{Cvoid}
    indices32::Ptr{Cvoid}
    fill_row::Ptr{Cvoid}
    context::Ptr{Cvoid}
    cost_limit::T
    row_skip_costs::Ptr{T}
    col_skip_costs::Ptr{T}
    cost_rows::Ptr{Cvoid}
    cost_rows32::Ptr{Cvoid}
    row_min_pairs::Ptr{Int64}
    row_max_pairs::Ptr{Int64}
    col_min_pairs::Ptr{Int64}
    col_max_pairs::Ptr{Int64}
    pairs::Int64
    row_points::Ptr{Cvoid}
    col_points::Ptr{Cvoid}
    row_points32::Ptr{Cvoid}
    col_points32::Ptr{Cvoid}
    dimensions::Int64
    metric::Int64
    cutoff::T
    row_amounts::Ptr{T}
    col_amounts::Ptr{T}
    amount::T
end

struct RawSolution{T<:Cost}
    size::UInt32
    status::Int32
    col_of_row::Ptr{Int64}
    row_of_col::Ptr{Int64}
    row_duals::Ptr{T}
    col_duals::Ptr{T}
    total::T
    pairs::Int64
    fault_row::Int64
    fault_col::Int64
    reason::Ptr{UInt8}
    pair_rows::Ptr{Int64}
    pair_cols::Ptr{Int64}
    pair_room::Int64
    pair_amounts::Ptr{T}
    moved::T
end

const PLAIN_FUNCTIONS = (:solver_new, :solver_free, :solver_set_threads, :solver_set_time_limit,
                         :solver_set_progress, :solver_set_vector_level, :vector_level,
                         :solver_statistics, :status_message, :version)
const TWIN_FUNCTIONS = (:run, :run_batch, :bottleneck, :k_best, :k_best_subsets, :cover, :verify, :run_classic)

# Filled once, when the package is loaded. Each holds the _f64 function and its twin.
const ENTRIES = Dict{Symbol,NTuple{2,Ptr{Cvoid}}}()

entry(name::Symbol, T::Type = Float64) = ENTRIES[name][T === Float64 ? 1 : 2]
entry(name::Symbol, ::Ref{RawProblem{T}}) where {T} = entry(name, T)

function library_path()
    haskey(ENV, "HUNGARIAN_LIBRARY") && return ENV["HUNGARIAN_LIBRARY"]
    root = dirname(dirname(dirname(@__DIR__)))
    file = Sys.iswindows() ? "hungarian.dll" : "libhungarian.$dlext"
    # The package lies in a checkout or in an unpacked tarball, or the library is installed.
    for path in (joinpath(root, "target", "release", file), joinpath(root, "lib", file))
        isfile(path) && return path
    end
    installed = find_library(["libhungarian", "libhungarian.so.0", "hungarian"])
    isempty(installed) || return installed
    error("libhungarian was not found: run `make`, or set HUNGARIAN_LIBRARY to its path")
end

function __init__()
    library = dlopen(library_path())
    find(name) = dlsym(library, "hungarian_$name")
    for name in PLAIN_FUNCTIONS
        ENTRIES[name] = (find(name), find(name))
    end
    for name in TWIN_FUNCTIONS
        ENTRIES[name] = (find("$(name)_f64"), find("$(name)_i64"))
    end
end

"The loaded library's version."
version() = VersionNumber(unsafe_string(ccall(entry(:version), Cstring, ())))

name_of(table::NamedTuple, code::Integer) = findfirst(==(code), table)

function code_of(table::NamedTuple, name::Symbol)
    haskey(table, name) || throw(ArgumentError(":$name is not one of $(keys(table))"))
    return table[name]
end

"""
    AssignmentError

A failure reported by the library. Its `status` is `:infeasible`, `:invalid_argument`,
`:invalid_cost`, `:overflow`, `:out_of_memory`, `:cancelled`, `:unsupported`, `:cut_off` or
`:internal_error`.
`reason` names the cause, or is empty. `row` and `col` say where the input is at fault, or are 0.
After `:overflow`, `answer` holds what the call would have returned: the assignment is optimal, but
a total or a dual is saturated.
"""
struct AssignmentError <: Exception
    status::Symbol
    row::Int
    col::Int
    answer::Any
    reason::String
end

AssignmentError(status, row, col, answer) = AssignmentError(status, row, col, answer, "")

function Base.showerror(io::IO, e::AssignmentError)
    message = ccall(entry(:status_message), Cstring, (Cint,), STATUSES[e.status])
    print(io, "AssignmentError: ", unsafe_string(message))
    isempty(e.reason) || print(io, ": ", e.reason)
    e.row == 0 || print(io, ", row ", e.row)
    e.col == 0 || print(io, ", column ", e.col)
end

# The answer, or the error that stands for the status.
function outcome(status::Integer, answer, row::Integer = 0, col::Integer = 0, reason::String = "")
    status == STATUSES.ok && return answer
    name = something(name_of(STATUSES, status), :internal_error)
    return AssignmentError(name, row, col, name === :overflow ? answer : nothing, reason)
end

outcome(status::Integer, answer, raw::RawSolution) =
    outcome(status, answer, raw.fault_row, raw.fault_col, raw.reason == C_NULL ? "" : unsafe_string(raw.reason))

unwrap(answer) = answer
unwrap(failure::AssignmentError) = throw(failure)
