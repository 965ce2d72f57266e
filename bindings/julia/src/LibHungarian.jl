"""
Matches rows to columns at least cost: the linear assignment problem.

[`hungarian`](@ref) returns `(assignment, cost)`. [`assign`](@ref) takes every option of an
[`AssignmentProblem`](@ref). Indices start at 1, and 0 means "none".
"""
module LibHungarian

using Libdl: dlext, dlopen, dlsym, find_library
using LinearAlgebra: Adjoint, Transpose
using SparseArrays: AbstractSparseArray, SparseMatrixCSC, nnz, nonzeros, rowvals

export Assignment, AssignmentError, AssignmentProblem, AssignmentSolver, OnDemand, PointDistances
export assign, assign!, assign_batch, hungarian
export bottleneck_assignment, classic_assignment, k_best_assignments, k_best_subsets
export line_cover, verify_assignment

include("library.jl")
include("callbacks.jl")
include("costs.jl")
include("points.jl")
include("counts.jl")
include("amounts.jl")
include("problem.jl")
include("fractions.jl")
include("solver.jl")
include("calls.jl")
include("ranking.jl")

end
