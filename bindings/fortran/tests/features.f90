module callbacks
    use, intrinsic :: iso_fortran_env, only: int64, real64
    implicit none
    integer :: reports = 0, bound = 0
contains
    ! The least total pairs row i with column n + 1 - i. At a large size it is slow to find.
    recursive subroutine products(row, costs)
        integer, intent(in) :: row
        real(real64), intent(out) :: costs(:)
        integer :: col
        do col = 1, size(costs)
            costs(col) = real(row*col, real64)
        end do
    end subroutine

    subroutine distances_from_the_next(row, costs)
        integer, intent(in) :: row
        integer(int64), intent(out) :: costs(:)
        integer :: col
        costs = [(abs(col - row - 1), col=1, size(costs))]
    end subroutine

    logical function twice(done, total)
        integer, intent(in) :: done, total
        reports = reports + 1
        twice = reports < 2 .and. done <= total
    end function

    subroutine remember(row_duals, col_duals, col_of_row)
        integer(int64), intent(in) :: row_duals(:), col_duals(:)
        integer, intent(in) :: col_of_row(:)
        if (size(col_of_row) == 3) bound = int(sum(row_duals) + sum(col_duals))
    end subroutine
end module

program features
    use, intrinsic :: ieee_arithmetic, only: ieee_value, ieee_quiet_nan
    use, intrinsic :: iso_fortran_env, only: int32, real32
    use callbacks
    use hungarian
    implicit none
    integer, target :: grid(3, 3) = reshape([4, 2, 3, 1, 0, 2, 3, 5, 2], [3, 3])
    integer :: stat

    call arrays_of_every_kind()
    call sections_are_read_in_place()
    call options_change_the_objective()
    call failures_are_statuses()
    call sparse_and_on_demand()
    call other_questions()
    call branching_and_subsets()
    call proofs_and_warm_starts()
    call batches()
    call long_calls_can_be_stopped()

contains

    subroutine check(condition, what)
        logical, intent(in) :: condition
        character(*), intent(in) :: what
        if (condition) return
        print "(2a)", "failed: ", what
        error stop 1
    end subroutine

    ! By exhaustive search.
    recursive integer function least_total(costs, free) result(least)
        integer, intent(in) :: costs(:, :)
        logical, intent(in) :: free(:)
        logical :: rest(size(free))
        integer :: col
        least = merge(0, huge(0), size(costs, 1) == 0)
        do col = 1, size(free)
            if (.not. free(col) .or. size(costs, 1) == 0) cycle
            rest = free
            rest(col) = .false.
            least = min(least, costs(1, col) + least_total(costs(2:, :), rest))
        end do
    end function

    subroutine arrays_of_every_kind()
        integer :: costs(4, 6), links(4), back(6), trial, at, least
        real(real64) :: r64
        real(real32) :: r32
        integer(int64) :: i64
        integer(int32) :: i32, u(4), v(6)
        do trial = 1, 20
            costs = reshape([(modulo(at*at*trial + 7*at, 53) - 9, at=1, 24)], [4, 6])
            least = least_total(costs, spread(.true., 1, 6))
            call hungarian_solve(real(costs, real64), links, r64)
            call hungarian_solve(real(-costs, real32), links, r32, maximize=.true.)
            call hungarian_solve(transpose(int(costs, int64)), back, i64)
            call hungarian_solve(int(costs, int32), links, i32, row_of_col=back, row_duals=u, col_duals=v)
            call check(all([nint(r64), -nint(r32), int(i64), int(i32), int(sum(u) + sum(v))] == least), "totals")
            call check(sum([(costs(at, links(at)), at=1, 4)]) == least .and. all(back(links) == [1, 2, 3, 4]), "links")
        end do
    end subroutine

    subroutine sections_are_read_in_place()
        integer, target :: padded(-1:5, 0:5)
        type(hungarian_integer_problem) :: problem
        type(hungarian_integer_solution) :: best
        padded = -99
        problem = hungarian_dense(padded(4:0:-2, 1:5:2))
        padded(4:0:-2, 1:5:2) = grid
        call hungarian_solve(problem, best)
        call check(all(best%col_of_row == [2, 1, 3]) .and. best%total == 5 .and. best%pairs == 3, "a section")
        call hungarian_solve(hungarian_dense(padded(:, 0:0)), best)
        call check(best%total == -99 .and. size(best%col_of_row) == 7, "one column")
        call hungarian_solve(hungarian_dense(grid(2:2, :)), best)
        call check(all(best%col_of_row == [2]), "one row")
        call hungarian_solve(hungarian_dense(grid(:, 1:0)), best)
        call check(all(best%col_of_row == [0, 0, 0]), "no columns")
    end subroutine

    subroutine options_change_the_objective()
        type(hungarian_integer_problem) :: problem
        type(hungarian_integer_solution) :: best
        integer :: links(2)
        problem = hungarian_dense(grid)
        problem%cost_limit = 1
        call hungarian_solve(problem, best)
        call check(all(best%col_of_row == [0, 2, 0]), "a limit")
        problem = hungarian_dense(grid)
        problem%row_skip_costs = [0, 9, 9]
        call hungarian_solve(problem, best)
        call check(all(best%col_of_row == [0, 2, 3]), "row skip costs")
        problem = hungarian_dense(grid)
        problem%col_skip_costs = [0, -1, 9]
        call hungarian_solve(problem, best)
        call check(all(best%row_of_col == [0, 0, 3]), "column skip costs")
        problem%col_skip_costs = [0, 0]
        call hungarian_solve(problem, best, stat=stat)
        call check(stat == HUNGARIAN_INVALID_ARGUMENT, "too few skip costs")
        call hungarian_solve(reshape([1, 0, huge(0), huge(0)], [2, 2]), links, partial=.true.)
        call check(all(links == [0, 1]), "partial")
    end subroutine

    subroutine failures_are_statuses()
        real(real64), target :: costs(2, 2)
        type(hungarian_real_problem) :: problem
        type(hungarian_real_solution) :: best
        integer :: links(2)
        integer(int32) :: total
        costs = 1
        costs(2, 1) = ieee_value(1.0_real64, ieee_quiet_nan)
        problem = hungarian_dense(costs)
        call hungarian_solve(problem, best, stat=stat)
        call check(all([stat, best%fault_row, best%fault_col] == [HUNGARIAN_INVALID_COST, 2, 1]), "NaN")
        call check(index(hungarian_message(stat), "invalid cost") == 1, "the message")
        problem%nan_forbids = .true.
        call hungarian_solve(problem, best)
        call check(all(best%col_of_row == [1, 2]), "NaN forbids")
        call hungarian_solve(grid, links, stat=stat)
        call check(stat == HUNGARIAN_INVALID_ARGUMENT, "a short output")
        call hungarian_solve(huge(total) - int(reshape([1, 2, 2, 1], [2, 2]), int32), links, total, stat=stat)
        call check(stat == HUNGARIAN_OVERFLOW .and. all(links == [2, 1]) .and. total == huge(total), "overflow")
    end subroutine

    subroutine sparse_and_on_demand()
        integer, target :: offsets(3), indices(3)
        integer(int64), target :: long_offsets(3), long_indices(3)
        real(real32), target :: costs(3)
        type(hungarian_real_solution) :: best
        type(hungarian_integer_solution) :: whole
        offsets = [1, 3, 4]
        indices = [2, 3, 2]
        costs = [0, 7, 3]
        long_offsets = offsets
        long_indices = indices
        call hungarian_solve(hungarian_sparse(2, 3, offsets, indices, costs), best)
        call check(all(best%col_of_row == [3, 2]) .and. nint(best%total) == 10, "sparse rows")
        call hungarian_solve(hungarian_sparse(3, 2, long_offsets, long_indices, costs, by_column=.true.), best)
        call check(all(best%row_of_col == [3, 2]), "sparse columns")
        call hungarian_solve(hungarian_sparse(3, 3, offsets, indices, costs), best, stat=stat)
        call check(stat == HUNGARIAN_INVALID_ARGUMENT, "too few offsets")
        call hungarian_solve(hungarian_sparse(2, 3, offsets, indices, costs(3:1:-1)), best, stat=stat)
        call check(stat == HUNGARIAN_INVALID_ARGUMENT, "sparse arrays with a stride")
        call hungarian_solve(hungarian_on_demand(4, 4, products, mold=0.0_real64), best)
        call check(all(best%col_of_row == [4, 3, 2, 1]), "real costs on demand")
        call hungarian_solve(hungarian_on_demand(2, 4, distances_from_the_next, mold=0_int64), whole)
        call check(all(whole%col_of_row == [2, 3]), "integer costs on demand")
    end subroutine

    subroutine branching_and_subsets()
        integer, target :: costs(2, 2)
        integer, allocatable :: subset_of(:), ranking(:, :)
        integer(int64), allocatable :: sums(:)
        type(hungarian_integer_problem) :: problem
        type(hungarian_integer_solution) :: node
        type(hungarian_solver) :: solver
        integer :: stat
        costs = reshape([1, 3, 5, 2], [2, 2])
        problem = hungarian_dense(costs)
        problem%resume = .true.
        call hungarian_solve(problem, node)
        costs(1, 1) = huge(0)
        problem%cutoff = 8
        call hungarian_solve(problem, node, solver, stat)
        call check(stat == HUNGARIAN_CUT_OFF .and. index(solver%statistics, "resumed") > 0, "cut off")
        problem%cutoff = 9
        call hungarian_solve(problem, node)
        call check(node%total == 8, "resumed")

        costs = reshape([-5, -2, -1, -4], [2, 2])
        problem = hungarian_dense(costs)
        problem%cost_limit = 0
        call hungarian_k_best_subsets(problem, [0_int64, 3_int64], 99, subset_of, ranking, sums, &
                                      reshape([.true., .false., .true., .true.], [2, 2]))
        call check(size(sums) == 3 + 7, "how many are ranked over subsets")
        call check(all(subset_of(:2) == [2, 1]) .and. all(sums(:2) == [-6, -5]) .and. all(ranking(:, 2) == [1, 0]), "subsets")
        call hungarian_k_best_subsets(problem, [0_int64], 1, subset_of, ranking, sums, reshape([.true.], [1, 1]), stat=stat)
        call check(stat == HUNGARIAN_INVALID_ARGUMENT, "a mask of another shape")
    end subroutine

    subroutine other_questions()
        integer, parameter :: no = huge(0)
        integer, target :: uneven(2, 2), crowded(3, 3)
        integer, allocatable :: ranking(:, :)
        integer(int64), allocatable :: totals(:)
        logical, allocatable :: rows(:), cols(:)
        type(hungarian_integer_solution) :: best
        integer :: method
        call hungarian_k_best(hungarian_dense(grid), 10, ranking, totals)
        call check(size(totals) == 6 .and. size(ranking, 2) == 6, "how many are ranked")
        call check(all(totals == [5, 6, 6, 7, 9, 11]) .and. all(ranking(:, 6) == [1, 3, 2]), "k best")
        uneven = reshape([0, 6, 6, 9], [2, 2])
        call hungarian_bottleneck(hungarian_dense(uneven), best)
        call check(best%total == 12, "bottleneck")
        crowded = reshape([1, 2, 3, no, no, 4, no, no, 5], [3, 3])
        call hungarian_cover(hungarian_dense(crowded), best, rows, cols)
        call check(best%pairs == 2 .and. all([rows, cols] .eqv. [0, 0, 1, 1, 0, 0] == 1), "cover")
        do method = HUNGARIAN_METHOD_KUHN, HUNGARIAN_METHOD_DINIC_KRONROD
            bound = 0
            call hungarian_classic(method, hungarian_dense(grid), best, remember)
            call check(best%total == 5 .and. bound == 5, "a classic method")
        end do
    end subroutine

    subroutine proofs_and_warm_starts()
        type(hungarian_integer_problem) :: problem
        type(hungarian_integer_solution) :: best
        type(hungarian_solver) :: solver
        integer :: rows
        call check(.not. hungarian_verify(hungarian_dense(grid), best, stat), "no proof")
        call check(stat == HUNGARIAN_INVALID_ARGUMENT, "why there is no proof")
        solver%vector_level = HUNGARIAN_VECTOR_PORTABLE
        do rows = 1, 3
            problem = hungarian_dense(grid(:rows, :))
            problem%warm_start = .true.
            call hungarian_solve(problem, best, solver)
            call check(best%total == least_total(grid(:rows, :), spread(.true., 1, 3)), "a warm start")
            call check(hungarian_verify(problem, best), "a proof")
        end do
        best%row_duals(1) = best%row_duals(1) + 1
        call check(.not. hungarian_verify(problem, best), "a broken proof")
    end subroutine

    subroutine batches()
        type(hungarian_real_problem) :: problems(40)
        type(hungarian_real_solution) :: solutions(40)
        type(hungarian_solver) :: solver
        integer :: n
        do n = 1, 40
            problems(n) = hungarian_on_demand(merge(-1, n, n == 7), n, products, 0.0_real64)
        end do
        solver%threads = 3
        call hungarian_solve(problems, solutions, solver, stat)
        call check(stat == HUNGARIAN_INVALID_ARGUMENT .and. solutions(7)%status == stat, "a failure in a batch")
        call check(all([(n == 7 .or. nint(solutions(n)%total) == n*(n + 1)*(n + 2)/6, n=1, 40)]), "a batch")
        call hungarian_solve(problems(:2), solutions(:1), stat=stat)
        call check(stat == HUNGARIAN_INVALID_ARGUMENT, "too few solutions")
    end subroutine

    subroutine long_calls_can_be_stopped()
        type(hungarian_real_solution) :: best
        type(hungarian_solver) :: solver, copy
        solver%progress => twice
        call hungarian_solve(hungarian_on_demand(8000, 8000, products, 0.0_real64), best, solver, stat)
        call check(stat == HUNGARIAN_CANCELLED .and. reports == 2, "progress")
        solver%progress => null()
        solver%time_limit = 0.001_real64
        copy = solver
        call hungarian_solve(hungarian_on_demand(8000, 8000, products, 0.0_real64), best, copy, stat)
        call check(stat == HUNGARIAN_CANCELLED .and. reports == 2, "the time limit")
        solver%threads = 0
        call hungarian_solve(hungarian_on_demand(1, 1, products, 0.0_real64), best, solver, stat)
        call check(stat == HUNGARIAN_INVALID_ARGUMENT, "no threads")
    end subroutine
end program
