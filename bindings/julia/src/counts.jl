# How many pairs each line, and the whole answer, may have.

const Bound = Union{Real,AbstractVector{<:Real},Nothing}

# An empty vector leaves the default.
struct Counts
    row_min::Vector{Int64}
    row_max::Vector{Int64}
    col_min::Vector{Int64}
    col_max::Vector{Int64}
    pairs::Int64
    listed::Bool
end

as_count(count::Real) = count >= typemax(Int64) ? typemax(Int64) : Int64(count)

per_line(::Nothing, lines::Int) = Int64[]
per_line(bound::Real, lines::Int) = fill(as_count(bound), lines)
function per_line(bounds::AbstractVector, lines::Int)
    length(bounds) == lines || throw(DimensionMismatch("$(length(bounds)) bounds for $lines lines"))
    return Int64[as_count(bound) for bound in bounds]
end

allows_several(maxima::Vector{Int64}) = any(>(1), maxima)

places(maxima::Vector{Int64}, lines::Int, others::Int) =
    isempty(maxima) ? lines : sum(most -> clamp(most, 0, others), maxima)

# The length of the pair list at the first try. Loose maxima may allow far more pairs than are
# chosen, so then it is a guess.
pair_room(counts::Counts, rows::Int, cols::Int) =
    counts.listed ? Int(min(places(counts.row_max, rows, cols), places(counts.col_max, cols, rows), 16(rows + cols) + 4096)) : 0
