# What could go wrong without a word. It uses the helpers of runtests.jl.
using Serialization: deserialize, serialize

# The best sum of (cost - limit) over any number of pairs, by exhaustive search.
function best_under(costs, limit, row = 1, taken = 0)
    row > size(costs, 1) && return zero(limit)
    return minimum(col == 0 ? best_under(costs, limit, row + 1, taken) :
                   costs[row, col] - limit + best_under(costs, limit, row + 1, taken | 1 << col)
                   for col in 0:size(costs, 2) if taken & 1 << col == 0)
end

@testset "Misuse" begin
    @testset "a copy of a solver has memory of its own" begin
        solver = AssignmentSolver(threads = 2, vector_level = :portable)
        twins = deepcopy([solver, solver])
        @test twins[1] === twins[2] && assign(GRID; solver = twins[1]).total == 5
        @test twins[1].handle != solver.handle && twins[1].threads == 2
        buffer = IOBuffer()
        serialize(buffer, solver)
        finalize(solver)
        for each in (solver, twins[1], deserialize(seekstart(buffer)))
            @test assign(GRID; solver = each).total == 5
        end
    end

    @testset "integer costs take any limit" begin
        @test assign(GRID; cost_limit = Inf).total === assign(GRID; cost_limit = 1e30).total === 5
        @test assign(GRID; cost_limit = -Inf, maximize = true).total === 11
        @test assign([-9 0; typemax(Int64)-1 typemax(Int64)]; cost_limit = Inf).pairs == 2
        @test assign(GRID; cost_limit = -Inf).pairs == 0
        @test_throws ArgumentError assign(GRID; cost_limit = NaN)
        random = MersenneTwister(2)
        for _ in 1:200
            costs, limit = rand(random, -4:4, 4, 5), rand(random, -3:3) + rand(random)
            best = assign(costs; cost_limit = limit)
            @test best.total - limit * best.pairs ≈ best_under(costs, limit)
        end
        @test assign([0 1; 1 0] .- 2^60; cost_limit = 2.5).total === -2^61
        @test assign(sparse([1, 2], [1, 2], [0, 3]); cost_limit = 2.5).col_of_row == [1, 0]
        @test assign(GRID; row_skip_costs = [0.5, Inf, 9]).col_of_row == [0, 2, 3]
        @test verify_assignment(GRID, assign(GRID; cost_limit = 2.5, duals = true); cost_limit = 2.5)
        @test [ranked.total for ranked in k_best_assignments([1 9; 9 2], 4; cost_limit = 2.5)] == [3, 1, 2, 0]
    end

    @testset "rationals are exact, or warned of" begin
        tiny = 1 // 10^17
        costs = [1+tiny 1; 1 1]
        @test hungarian(costs) == ([2, 1], 2.0)
        @test assign_batch([costs])[1].col_of_row == k_best_assignments(costs, 1)[1].col_of_row == [2, 1]
        @test status(() -> assign([1//0 1//0; 1//2 1//3])) === :infeasible
        @test_logs (:warn, r"rounded") assign([1+tiny 1//7; 1//11 1//13])
    end

    @testset "zeros can be kept in a sparse matrix" begin
        A = [0 5; 5 0]
        allowed = findall(A .< 9)
        @test hungarian(sparse(getindex.(allowed, 1), getindex.(allowed, 2), A[allowed], size(A)...))[2] == 0
    end

    @testset "a huge k means all" begin
        for k in (2^40, typemax(Int))
            @test length(k_best_assignments(GRID, k)) == 6
        end
        # So many rows leave room for few assignments in the first round.
        swaps = sparse([1:40000; 1:8], [1:40000; 2; 1; 4; 3; 6; 5; 8; 7], 1)
        @test length(k_best_assignments(swaps, typemax(Int))) == 16
    end

    @testset "skip costs are not read beyond their end" begin
        skips = [9, 9, 9]
        problem = AssignmentProblem(GRID; row_skip_costs = skips)
        pop!(skips)
        @test_throws DimensionMismatch assign(problem)
    end

    @testset "failures and work are described" begin
        bad = failure(() -> assign(GRID; partial = true, cost_limit = 1))
        @test occursin("exclude", bad.reason) && occursin(bad.reason, sprint(showerror, bad))
        @test failure(() -> k_best_assignments([1 NaN], 2)).col == 2
        @test failure(() -> verify_assignment([1 NaN], assign([1.0 2]; duals = true))).col == 2
        solver = AssignmentSolver()
        before = LibHungarian.statistics(solver)
        assign(GRID; solver = solver)
        @test LibHungarian.statistics(solver) != before
    end

    @testset "the pair list names the chosen pairs" begin
        best = assign(GRID; cost_limit = 2.5, pair_list = true)
        @test best.pair_rows == best.pair_cols == [2, 3]
        @test isempty(assign(GRID).pair_rows)
    end
end
