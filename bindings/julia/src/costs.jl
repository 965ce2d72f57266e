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

const Native = Union{Float64,Float32,Int64,Int32}
const Flipped{E,M} = Union{Transpose{E,M},Adjoint{E,M}}

cost_type(::OnDemand{T}) where {T} = T
function cost_type(costs::AbstractMatrix)
    whole = Union{Integer,Missing}
    eltype(costs) <: whole && return Int64
    return isconcretetype(nonmissingtype(eltype(costs))) || !all(c -> c isa whole, costs) ? Float64 : Int64
end

"""
    LibHungarian.forbidden(T, maximize = false)

The value that forbids a pair in a matrix of `Float64`, `Float32`, `Int64` or `Int32`. Unlike `missing`,
which does so in any matrix, it lets the costs be read in place.
"""
forbidden(::Type{T}, maximize::Bool = false) where {T} = maximize ? typemin(T) : typemax(T)

# The ends of Int32 and Int64 forbid a pair here too, as they do when the library reads them in place.
as_cost(::Type{T}, cost, maximize::Bool) where {T} = convert(T, cost)
as_cost(::Type{T}, ::Missing, maximize::Bool) where {T} = forbidden(T, maximize)
as_cost(::Type{T}, cost::E, maximize::Bool) where {T,E<:Union{Int32,Int64}} =
    cost == forbidden(E, maximize) ? forbidden(T, maximize) : convert(T, cost)

# Whether the library reads elements of this type as costs of type T.
is_native(::Type{E}, ::Type{T}) where {E,T} = isconcretetype(E) && E <: Native && (E <: Integer) == (T <: Integer)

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
    points::NTuple{2,Ptr{Cvoid}} = (C_NULL, C_NULL)
    dimensions::Int = 0
    metric::Int = 0
    filler::Union{Callback,Nothing} = nothing
end

function layout(costs::OnDemand{E}, ::Type{T}, maximize::Bool) where {E,T}
    function fill_row(row, first)
        out = borrow(E, first, costs.dims[2])
        costs.fill!(out, Int(row))
        E === T || copyto!(borrow(T, first, length(out)), as_cost.(T, out, maximize))
        return true
    end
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

function in_place(costs::StridedMatrix{E}, ::Type{T}, ::Bool, flip::Bool) where {E,T}
    is_native(E, T) || return nothing
    isempty(costs) && return Layout(owner = costs)
    # To the library, two zero strides mean a packed matrix.
    strides(costs) == (0, 0) && return nothing
    return Layout(owner = costs, costs = pointer(costs), narrow_costs = sizeof(E) == 4,
                  strides = flip ? reverse(strides(costs)) : strides(costs))
end

function in_place(costs::SparseMatrixCSC{E,I}, ::Type{T}, maximize::Bool, flip::Bool) where {E,I,T}
    stored = nonzeros(costs)
    values = is_native(E, T) ? stored : T[as_cost(T, stored[at], maximize) for at in 1:nnz(costs)]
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

# Indexing would turn its absent pairs, which are forbidden, into zeros, which are not.
refuse_sparse_view() = throw(ArgumentError("convert this sparse view to a SparseMatrixCSC"))

# Any other matrix is converted a row at a time, as the library asks for it.
function by_row(costs::AbstractMatrix, ::Type{T}, maximize::Bool) where {T}
    wraps_sparse(costs) && refuse_sparse_view()
    rows = OnDemand(T, size(costs)...) do out, row
        for col in eachindex(out)
            out[col] = as_cost(T, costs[row, col], maximize)
        end
    end
    return layout(rows, T, maximize)
end
