using LibHungarian, LinearAlgebra, Random, SparseArrays, Test

const GRID = [4 1 3; 2 0 5; 3 2 2]

# Takes far longer than any test waits for it.
const SLOW = OnDemand((out, row) -> out .= row .* eachindex(out), 8000, 8000)

# Every complete assignment's total, least first, by exhaustive search.
function all_totals(costs, row = 1, taken = ())
    size(costs, 1) > size(costs, 2) && return all_totals(permutedims(costs))
    row > size(costs, 1) && return [0]
    totals = [Int(costs[row, col]) .+ all_totals(costs, row + 1, (taken..., col))
              for col in axes(costs, 2) if !(col in taken) && !ismissing(costs[row, col])]
    return sort!(reduce(vcat, totals; init = Int[]))
end

function failure(action)
    try
        action()
    catch thrown
        return thrown
    end
    error("nothing was thrown")
end

status(action) = failure(action).status

is_in_place(costs) = LibHungarian.layout(AssignmentProblem(costs)).filler === nothing

function test_optimal(costs)
    dense = Matrix(costs)
    totals = all_totals(dense)
    best = assign(costs; duals = true)
    chosen = [(row, col) for (row, col) in enumerate(best.col_of_row) if col != 0]
    @test sum(dense[pair...] for pair in chosen) == best.total == totals[1]
    @test all(best.row_of_col[col] == row for (row, col) in chosen)
    @test best.pairs == length(chosen) == minimum(size(costs))
    @test verify_assignment(costs, best)
    @test assign(costs; maximize = true).total == totals[end]
end

@testset "LibHungarian" begin
    @testset "arrays are read in place" begin
        for E in (Float64, Float32, Int64, Int32)
            A = E.(rand(MersenneTwister(1), 1:99, 5, 6))
            others = E === Float64 ? (view(A, 2:4, 1:2:5), view(A, 5:-1:2, :), transpose(view(A, 1:3, 2:6)),
                                      PermutedDimsArray(A, (2, 1)), SparseMatrixCSC{E,Int32}(A)) : ()
            for costs in (A, A', sparse(A), sparse(A)', others...)
                @test is_in_place(costs)
                test_optimal(costs)
            end
        end
    end

    @testset "any other matrix is converted by the row" begin
        for costs in (UInt8[200 250; 240 255], view(GRID, [3, 1], :), Symmetric(GRID), GRID .> 2,
                      [4 missing 3; missing 0 5], Any[1 2; 3 5], Rational.(GRID))
            test_optimal(costs)
        end
        @test hungarian(Any[1 2; 3 5])[2] === 5
        @test status(() -> assign(view(fill(typemax(Int32), 1, 1), [1], :))) === :infeasible
        @test_throws InexactError assign(fill(typemax(UInt64), 1, 1))
    end

    @testset "hungarian" begin
        @test hungarian(GRID) == ([2, 1, 3], 5)
        @test hungarian([1.5 9; 0.5 9; 7 2]) == ([0, 1, 2], 2.5)
        @test hungarian([1 missing; 0 missing]) == ([0, 1], 0)
        @test hungarian(fill(missing, 2, 2)) == ([0, 0], 0)
        @test hungarian(zeros(2, 0)) == ([0, 0], 0.0)
        @test @inferred(hungarian(float(GRID))) == ([2, 1, 3], 5.0)
        col_of_row, total = assign(GRID)
        @test (col_of_row, total) == hungarian(GRID)
    end

    @testset "absent sparse entries forbid, and stored zeros do not" begin
        S = sparse([1, 1, 2], [2, 3, 2], [0, 7, 3], 2, 3)
        @test hungarian(S) == hungarian(SparseMatrixCSC{Int16,UInt16}(S)) == ([3, 2], 10)
        @test assign(S; cost_limit = 1).col_of_row == [2, 0]
        @test status(() -> assign(spzeros(2, 2))) === :infeasible
        @test_throws ArgumentError assign(view(S, :, 1:2))
    end

    @testset "options" begin
        @test assign(float(GRID); cost_limit = 1.5).col_of_row == [0, 2, 0]
        @test assign(GRID; row_skip_costs = [0, missing, 9]).col_of_row == [0, 2, 3]
        @test assign(GRID; col_skip_costs = [0, -1, 9]).row_of_col == [0, 0, 3]
        @test assign([1 NaN; 0 Inf]; nan_forbids = true, partial = true).col_of_row == [0, 1]
        @test_throws DimensionMismatch assign(GRID; row_skip_costs = [1])
        @test status(() -> assign(GRID; partial = true, cost_limit = 1)) === :invalid_argument
    end

    @testset "errors" begin
        bad = failure(() -> assign([1 2; NaN 4]))
        @test (bad.status, bad.row, bad.col) == (:invalid_cost, 2, 1)
        @test occursin("row 2, column 1", sprint(showerror, bad))
        overflow = failure(() -> assign(typemax(Int64) .- [1 2; 2 1]))
        @test (overflow.status, overflow.answer.col_of_row) == (:overflow, [2, 1])
        @test status(() -> AssignmentSolver(threads = 0)) === :invalid_argument
    end

    @testset "other questions" begin
        ranking = k_best_assignments(GRID, 10)
        @test [ranked.total for ranked in ranking] == all_totals(GRID)
        @test ranking[end].col_of_row == [1, 3, 2]
        @test bottleneck_assignment([0 6; 6 9]).total == 12
        lines = line_cover([1 Inf Inf; 2 Inf Inf; 3 4 5])
        @test (lines.matching.pairs, findall(lines.rows), findall(lines.cols)) == (2, [3], [1])

        proof = assign(GRID; duals = true)
        proof.row_duals[1] += 1
        @test !verify_assignment(GRID, proof)
        @test_throws DimensionMismatch verify_assignment(GRID, assign(GRID))
        for method in keys(LibHungarian.METHODS)
            stages = []
            @test classic_assignment(method, GRID; trace = stage -> push!(stages, stage)).total == 5
            @test sum(stages[end].row_duals) + sum(stages[end].col_duals) == 5
            @test classic_assignment(method, [1 missing 2; 0 3 9]).col_of_row == [3, 1]
        end
    end

    @testset "warm starts" begin
        solver, match = AssignmentSolver(vector_level = :portable), Assignment{Int64}()
        @test LibHungarian.vector_level(solver) === :portable
        for costs in (GRID, GRID, [GRID GRID .- 1], GRID[1:2, 1:2])
            @test assign!(match, costs; warm_start = match, solver = solver) === match
            @test match.total == all_totals(costs)[1] && verify_assignment(costs, match)
        end
        # Only hints that reach the library can be refused.
        @test status(() -> k_best_assignments(GRID, 1; warm_start = match)) === :unsupported
    end

    @testset "resuming, cutoffs and subsets" begin
        costs, node, solver = [1 5; 3 2], Assignment{Int64}(), AssignmentSolver()
        @test assign!(node, costs; warm_start = node, resume = true).total == 3
        costs[1, 1] = typemax(Int64)
        @test status(() -> assign(costs; warm_start = node, resume = true, cutoff = 8, solver = solver)) === :cut_off
        @test occursin("resumed", LibHungarian.statistics(solver))
        @test assign(costs; warm_start = node, resume = true, cutoff = 8.5).total == 8
        @test assign(costs; cutoff = Inf).total == 8
        @test status(() -> assign(GRID; maximize = true, cutoff = 11)) === :cut_off
        @test length(k_best_assignments(GRID, 10; cutoff = 7)) == 3
        @test length(k_best_assignments(GRID .// 2, 10; cutoff = 13 // 4)) == 3

        best = k_best_subsets([-5 -1; -2 -4], 99; weights = [0, 3], rows = Bool[1 1; 0 1], cost_limit = 0)
        @test length(best) == 3 + 7 && best[2] == (subset = 1, col_of_row = [1, 0], objective = -5)
        @test_throws DimensionMismatch k_best_subsets(GRID, 1; rows = trues(2, 2))
    end

    @testset "batches" begin
        solver = AssignmentSolver(threads = 4)
        results = assign_batch([GRID, fill(typemax(Int64), 1, 1), AssignmentProblem(GRID; maximize = true)];
                               solver = solver)
        @test (results[1].total, results[2].status, results[3].total) == (5, :infeasible, 11)
        with_callbacks = [[at missing; 1 2] for at in 1:500]
        @test [best.total for best in assign_batch(with_callbacks; solver = solver)] == 3:502
        @test isempty(assign_batch([]))
        @test_throws ArgumentError assign_batch(Any[GRID, float(GRID)])
    end

    @testset "long calls can be stopped" begin
        reports = 0
        solver = AssignmentSolver(progress = (done, total) -> (GC.gc(false); (reports += 1) < 2))
        @test status(() -> assign(SLOW; solver = solver)) === :cancelled
        @test reports == 2
        @test status(() -> assign(SLOW; solver = AssignmentSolver(time_limit = 0.001))) === :cancelled
    end

    @testset "exceptions arrive after the library has returned" begin
        fail(_...) = throw(DomainError(1))
        solver = AssignmentSolver()
        @test_throws DomainError assign(OnDemand(fail, 2, 2); solver = solver)
        @test_throws DomainError assign_batch([OnDemand(fail, 2, 2)]; solver = solver)
        @test_throws DomainError assign(SLOW; solver = AssignmentSolver(progress = fail))
        @test_throws DomainError classic_assignment(:munkres, GRID; trace = fail)
        @test_throws ArgumentError assign(OnDemand((_...) -> assign(GRID; solver = solver), 1, 1); solver = solver)
        @test assign(GRID; solver = solver).total == 5
    end

    Sys.isunix() && @testset "so does Ctrl-C" begin
        Base.exit_on_sigint(false)
        solver, sent = AssignmentSolver(), false
        interrupting = OnDemand(size(SLOW)...) do out, row
            sent || ccall(:kill, Cint, (Cint, Cint), getpid(), 2)
            sent = true
            SLOW.fill!(out, row)
        end
        @test_throws InterruptException assign(interrupting; solver = solver)
        Base.exit_on_sigint(true)
        @test assign(GRID; solver = solver).total == 5
    end
end
