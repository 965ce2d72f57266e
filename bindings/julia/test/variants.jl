# Points, the smallest duals and capacities. It uses the helpers of runtests.jl.

@testset "Variants" begin
    @testset "points cost their distance" begin
        from, to = [(0, 0), (5, 5)], [(5, 6), (3, 4), (90, 90)]
        @test hungarian(PointDistances(from, to)) == ([2, 1], 6.0)
        @test assign(PointDistances(from, to; metric = :squared)).total === 26
        @test assign(PointDistances(from, to; metric = :manhattan); cost_limit = 1.5).total == 1
        @test assign(PointDistances(Float32[0 0; 5 5], Float32[5 6; 3 4]; dims = 1)).total == 6
        @test assign(PointDistances([0.0 5; 0 5], [5.0 3; 6 4]; dims = 2)).total == 6
        @test assign(PointDistances(from, to[1:0])).col_of_row == [0, 0]
        @test_throws ArgumentError PointDistances(GRID, GRID)
        @test_throws DimensionMismatch PointDistances(from, [(1, 2, 3)])
    end

    @testset "the smallest duals are second prices" begin
        @test assign([10 0; 7 0]; maximize = true, smallest_duals = true).col_duals == [7, 0]
    end
end
