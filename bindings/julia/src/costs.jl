# How each kind of matrix reaches the library.

"""
    OnDemand(fill!, [T = Float64], rows, cols)

Costs that are never stored. `fill!(out, row)` writes all of a row's costs to the vector `out`, the
same each time, and must not keep `out`. It may throw to cancel. `T` is `Float64` or `Int64`.
"""
struct OnDemand{T<:Cost,F}
    fill!::F
    dims::Tuple{Int,Int}
end

function OnDemand(fill!::F, ::Type{T}, rows::Integer, cols::Integer) where {F,T<:Cost}
    min(rows, cols) >= 0 || throw(ArgumentError("a size is negative"))
    return OnDemand{T,F}(fill!, (rows, cols))
end
OnDemand(fill!, rows::Integer, cols::Integer) = OnDemand(fill!, Float64, rows, cols)

Base.size(costs::OnDemand) = costs.dims

const Costs = Union{AbstractMatrix,OnDemand}
const Native = Union{Float64,Float32,Int64,Int32}
const Flipped{E,M} = Union{Transpose{E,M},Adjoint{E,M}}

cost_type(::OnDemand{T}) where {T} = T
function cost_type(costs::AbstractMatrix)
    whole = Union{Integer,Missing}
    eltype(costs) <: whole && return Int64
    return isconcretetype(nonmissingtype(eltype(costs))) || !all(c -> c isa whole, costs) ? Float64 : Int64
end

forbidden(::Type{T}, maximize::Bool) where {T} = maximize ? typemin(T) : typemax(T)

# The ends of Int32 forbid a pair here too, as they do when the library reads them in place.
as_cost(::Type{T}, cost, maximize::Bool) where {T} = convert(T, cost)
as_cost(::Type{T}, ::Missing, maximize::Bool) where {T} = forbidden(T, maximize)
as_cost(::Type{T}, cost::Int32, maximize::Bool) where {T} =
    cost == forbidden(Int32, maximize) ? forbidden(T, maximize) : convert(T, cost)

# Where the costs lie. The pointers hold while `owner` is preserved.
Base.@kwdef struct Layout
    owner::Any
    costs::Ptr{Cvoid} = C_NULL
    narrow_costs::Bool = false
    strides::Tuple{Int,Int} = (0, 0)
    entries::Int = 0
    offsets::Ptr{Cvoid} = C_NULL
    indices::Ptr{Cvoid} = C_NULL
    narrow_indices::Bool = false
    by_column::Bool = false
    filler::Union{Callback,Nothing} = nothing
end

function layout(costs::OnDemand, ::Type{T}, maximize::Bool) where {T}
    fill_row(row, out) = (costs.fill!(borrow(T, out, costs.dims[2]), Int(row)); true)
    filler = Callback(fill_row)
    return Layout(owner = filler, filler = filler)
end

function layout(costs::AbstractMatrix, ::Type{T}, maximize::Bool) where {T}
    Base.require_one_based_indexing(costs)
    found = in_place(costs, T, maximize, false)
    return found === nothing ? by_row(costs, T, maximize) : found
end

# The layout of a matrix, or of its transpose if `flip`; nothing if the library cannot read it.
in_place(::AbstractMatrix, ::Type, ::Bool, ::Bool) = nothing

in_place(costs::Flipped{<:Union{Real,Missing},<:AbstractMatrix}, T::Type, maximize::Bool, flip::Bool) =
    in_place(parent(costs), T, maximize, !flip)

in_place(costs::PermutedDimsArray{E,2,order}, T::Type, maximize::Bool, flip::Bool) where {E,order} =
    in_place(parent(costs), T, maximize, flip != (order == (2, 1)))

function in_place(costs::StridedMatrix{E}, ::Type, ::Bool, flip::Bool) where {E<:Native}
    isconcretetype(E) || return nothing
    isempty(costs) && return Layout(owner = costs)
    # To the library, two zero strides mean a packed matrix.
    strides(costs) == (0, 0) && return nothing
    return Layout(owner = costs, costs = pointer(costs), narrow_costs = sizeof(E) == 4,
                  strides = flip ? reverse(strides(costs)) : strides(costs))
end

function in_place(costs::SparseMatrixCSC{E,I}, ::Type{T}, maximize::Bool, flip::Bool) where {E,I,T}
    stored = nonzeros(costs)
    values = isconcretetype(E) && E <: Native ? stored : T[as_cost(T, stored[at], maximize) for at in 1:nnz(costs)]
    Index = I === Int32 ? Int32 : Int64
    offsets, indices = convert(Vector{Index}, costs.colptr), convert(Vector{Index}, rowvals(costs))
    length(offsets) > size(costs, 2) && min(length(values), length(indices)) >= nnz(costs) ||
        throw(ArgumentError("the sparse matrix's arrays are too short"))
    return Layout(owner = (values, offsets, indices), entries = nnz(costs), by_column = !flip,
                  costs = pointer(values), narrow_costs = sizeof(eltype(values)) == 4,
                  offsets = pointer(offsets), indices = pointer(indices), narrow_indices = Index === Int32)
end

wraps_sparse(costs::AbstractArray) =
    costs isa AbstractSparseArray || (parent(costs) !== costs && wraps_sparse(parent(costs)))
wraps_sparse(_) = false

# Any other matrix is converted a row at a time, as the library asks for it.
function by_row(costs::AbstractMatrix, ::Type{T}, maximize::Bool) where {T}
    # Indexing would turn its absent pairs, which are forbidden, into zeros, which are not.
    wraps_sparse(costs) && throw(ArgumentError("convert this sparse view to a SparseMatrixCSC"))
    rows = OnDemand(T, size(costs)...) do out, row
        for col in eachindex(out)
            out[col] = as_cost(T, costs[row, col], maximize)
        end
    end
    return layout(rows, T, maximize)
end
