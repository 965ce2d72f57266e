# Points, the smallest duals, capacities and amounts. It uses the helpers of runtests.jl.

@testset "Variants" begin
    @testset "points cost their distance" begin
        from, to = [(0, 0), (5, 5)], [(5, 6), (3, 4), (90, 90)]
        @test hungarian(PointDistances(from, to)) == ([2, 1], 6.0)
        @test assign(PointDistances(from, to; metric = :squared)).total === 26
        @test assign(PointDistances(from, to; metric = :chebyshev)).total === 5
        @test hungarian(PointDistances([(0, 3)], [(0, 1), (0, -3)]; metric = :cosine)) == ([1], 0.0)
        @test assign(PointDistances([(0, 3)], [(0, 1), (0, -3)]; metric = :great_circle)).total ≈ 2pi - 6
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

    @testset "capacities bound each line" begin
        best = Assignment{Int64}()
        twice = AssignmentProblem(GRID; row_max_pairs = 2, col_max_pairs = [1, 2, 0], warm_start = best)
        for _ in 1:2
            @test verify_assignment(twice, assign!(best, twice))
            @test (best.pair_rows, best.pair_cols, best.col_of_row) == ([1, 2, 2], [2, 1, 2], [])
        end
        @test occursin("2 => 1", sprint(show, best))
        best.col_duals[1] += 9
        @test !verify_assignment(twice, best)
        @test assign(GRID; col_max_pairs = Inf, col_min_pairs = [2, 0, 0]).col_of_row == [2, 1, 1]
        @test assign(GRID; row_min_pairs = 1, cost_limit = 0.5).total == 5
        @test_throws DimensionMismatch assign(GRID; row_max_pairs = [2])

        queue = AssignmentProblem([1 Inf; 2 Inf; 3 Inf]; col_max_pairs = 2)
        @test status(() -> assign(queue)) === :infeasible
        lines = line_cover(queue)
        @test lines.matching.pair_cols == [1, 1] && lines.cols[1]
    end

    @testset "the number of pairs may be fixed" begin
        for (pairs, total) in zip(0:3, (0, 0, 2, 5))
            best = assign(GRID; pairs = pairs, duals = true)
            @test best.total == total && verify_assignment(GRID, best; pairs = pairs)
        end
    end

    @testset "amounts are moved" begin
        costs, best = [1 2 6; 4 3 1], Assignment{Int64}()
        stock = (row_amounts = [30, 20], col_amounts = 15)
        for _ in 1:2
            @test verify_assignment(costs, assign!(best, costs; stock..., warm_start = best); stock...)
            @test (best.pair_rows, best.pair_cols, best.pair_amounts) == ([1, 1, 2], [1, 2, 3], [15, 15, 15])
            @test (best.total, best.moved) === (60, 45)
        end
        @test occursin("amounts = [15, 15, 15]", sprint(show, best))
        best.pair_amounts[1] = 14
        @test !verify_assignment(costs, best; stock...)
        pop!(best.pair_amounts)
        @test_throws DimensionMismatch verify_assignment(costs, best; stock...)
        @test isempty(assign!(best, costs).pair_amounts) && best.moved == 2
        @test verify_assignment(costs, assign(costs; stock..., cost_limit = 0, duals = true); stock..., cost_limit = 0)
        @test assign_batch([costs]; stock..., fixed_amount = 31)[1].total === 32
        @test assign(costs; stock..., fixed_amount = 30.5).total === 31.0
        @test assign(costs; stock..., cost_limit = 1.5).moved === 30.0
        @test assign(PointDistances([(0,), (1,)], [(3,)]); row_amounts = 1 // 2, col_amounts = 1).total == 2.5
        @test status(() -> assign(costs; stock..., fixed_amount = 46)) === :infeasible
        @test status(() -> assign(costs; row_amounts = [1, Inf], col_amounts = 1)) === :invalid_argument
        @test status(() -> k_best_assignments(costs, 2; stock...)) === :unsupported
        @test_throws ArgumentError assign(costs; row_amounts = 1)
        @test_throws DimensionMismatch assign(costs; row_amounts = [1], col_amounts = 1)
    end

    @testset "a long pair list gets its room" begin
        every = AssignmentProblem(ones(Int, 100, 100); row_max_pairs = Inf, col_max_pairs = Inf)
        @test length(assign(every).pair_rows) == length(assign_batch([every])[1].pair_cols) == 10000
    end
end
