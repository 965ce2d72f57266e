"""
    PointDistances(row_points, col_points; metric = :euclidean, dims)

Costs that are the distances between two sets of points, and are never stored. Each set is a vector
of points, such as tuples, or a matrix. For matrices, say `dims = 1` if each row is a point, and
`dims = 2` if each column is; only the latter is read in place. `metric` is `:euclidean`, `:squared`
(its square), `:manhattan`, `:chebyshev`, `:cosine` or `:great_circle` (of latitude and longitude in
radians). Integer coordinates are exact under `:squared`, `:manhattan` and `:chebyshev`.

```jldoctest
julia> hungarian(PointDistances([(0, 0), (5, 5)], [(5, 6), (3, 4)]))
([2, 1], 6.0)
```
"""
struct PointDistances{E<:Native}
    row_points::Matrix{E}
    col_points::Matrix{E}
    metric::Int
end

function PointDistances(row_points::AbstractVecOrMat, col_points::AbstractVecOrMat;
                        metric::Symbol = :euclidean, dims::Union{Integer,Nothing} = nothing)
    sets = (point_columns(row_points, dims), point_columns(col_points, dims))
    dimensions = unique(size(set, 1) for set in sets if size(set, 2) > 0)
    length(dimensions) <= 1 || throw(DimensionMismatch("the two sets of points differ in dimension"))
    given = promote_type(eltype.(sets)...)
    E = given <: Integer && metric in (:squared, :manhattan, :chebyshev) ? (given === Int32 ? Int32 : Int64) :
        given === Float32 ? Float32 : Float64
    return PointDistances{E}(sets..., code_of(METRICS, metric))
end

function point_columns(points::AbstractMatrix, dims)
    dims in (1, 2) || throw(ArgumentError("say dims = 1 if each row is a point, or dims = 2 if each column is"))
    return dims == 1 ? permutedims(points) : points
end

function point_columns(points::AbstractVector, _)
    dimensions = isempty(points) ? 1 : length(first(points))
    all(point -> length(point) == dimensions, points) || throw(DimensionMismatch("the points differ in dimension"))
    return reshape([coordinate for point in points for coordinate in point], dimensions, length(points))
end

Base.size(points::PointDistances) = (size(points.row_points, 2), size(points.col_points, 2))

const Costs = Union{AbstractMatrix,OnDemand,PointDistances}

cost_type(::PointDistances{E}) where {E} = E <: Integer ? Int64 : Float64

function layout(points::PointDistances{E}, ::Type{T}, ::Bool) where {E,T}
    0 in size(points) && return Layout(owner = points)
    of_row, of_col = cost_type(points) === T ? (points.row_points, points.col_points) :
                     (Matrix{T}(points.row_points), Matrix{T}(points.col_points))
    return Layout(owner = (of_row, of_col), points = (pointer(of_row), pointer(of_col)),
                  narrow_costs = sizeof(eltype(of_row)) == 4, dimensions = size(of_row, 1), metric = points.metric)
end
