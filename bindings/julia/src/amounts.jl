# How much each line, and the whole answer, may move.

const Amount = Union{Real,AbstractVector{<:Real},Nothing}

struct Amounts{T<:Cost}
    rows::Vector{T}
    cols::Vector{T}
    fixed::T
end

# What is not finite goes to the library as a float, for it to refuse.
needs_floats(::Union{Nothing,Integer,AbstractVector{<:Integer}}) = false
needs_floats(amounts) = !all(isinteger, amounts)

amount_vector(::Type{T}, amount::Real, lines::Int) where {T} = fill(T(amount), lines)
function amount_vector(::Type{T}, amounts::AbstractVector, lines::Int) where {T}
    length(amounts) == lines || throw(DimensionMismatch("$(length(amounts)) amounts for $lines lines"))
    return T[amount for amount in amounts]
end

as_amounts(::Type, ::Nothing, ::Nothing, ::Nothing, _) = nothing
function as_amounts(::Type{T}, of_rows::Amount, of_cols::Amount, fixed::Union{Real,Nothing}, (rows, cols)) where {T}
    (of_rows === nothing || of_cols === nothing) && throw(ArgumentError("give both row_amounts and col_amounts"))
    return Amounts{T}(amount_vector(T, of_rows, rows), amount_vector(T, of_cols, cols), something(fixed, 0))
end

raw_amounts(::Nothing) = (C_NULL, C_NULL, 0)
raw_amounts(amounts::Amounts) = (address(amounts.rows), address(amounts.cols), amounts.fixed)
