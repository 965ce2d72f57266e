! Points, the smallest duals, capacities and amounts.
program variants
    use, intrinsic :: iso_fortran_env, only: int64
    use hungarian
    implicit none
    type(hungarian_integer_problem) :: problem
    type(hungarian_integer_solution) :: best
    integer :: stat

    call points_cost_their_distance()
    call the_smallest_duals_are_second_prices()
    call capacities_bound_each_line()
    call the_number_of_pairs_may_be_fixed()
    call a_long_pair_list_gets_its_room()
    call amounts_are_moved()

contains

    include "check.inc"

    subroutine amounts_are_moved()
        integer(int64), target :: costs(2, 3)
        real, target :: here(1, 2), there(1, 1)
        type(hungarian_real_problem) :: merging(1)
        type(hungarian_real_solution) :: merged(1)
        integer :: round
        costs = reshape([1, 4, 2, 3, 6, 1], [2, 3])
        problem = hungarian_dense(costs)
        problem%row_amounts = [30, 20]
        call hungarian_solve(problem, best, stat=stat)
        call check(stat == HUNGARIAN_INVALID_ARGUMENT, "amounts on one side")
        problem%col_amounts = [15, 15, 15]
        problem%warm_start = .true.
        do round = 1, 2
            call hungarian_solve(problem, best)
            call check(all(best%pair_rows == [1, 1, 2] .and. best%pair_cols == [1, 2, 3] .and. best%pair_amounts == 15), "plan")
            call check(best%total == 60 .and. best%moved == 45 .and. size(best%col_of_row) == 0, "what is moved")
            call check(hungarian_verify(problem, best), "a proof of a plan")
        end do
        best%pair_amounts(1) = 14
        call check(.not. hungarian_verify(problem, best), "a wrong plan")
        problem%fixed_amount = 31
        call hungarian_solve(problem, best)
        call check(best%total == 32, "a fixed amount")
        problem%fixed_amount = 0
        call hungarian_solve(problem, best)
        call check(hungarian_verify(problem, best), "a proof of an empty plan")
        problem%col_amounts(2) = -1
        call hungarian_solve(problem, best, stat=stat)
        call check(stat == HUNGARIAN_INVALID_ARGUMENT .and. best%fault_col == 2, "a negative amount")
        call hungarian_solve(hungarian_dense(costs), best)
        call check(size(best%pair_amounts) == 0 .and. best%moved == 2, "no amounts")

        here = reshape([0, 1], [1, 2])
        there = 3
        merging(1) = hungarian_points(here, there, HUNGARIAN_METRIC_EUCLIDEAN)
        merging(1)%row_amounts = [0.5, 0.5]
        merging(1)%col_amounts = [1.0]
        call hungarian_solve(merging, merged)
        call check(nint(10*merged(1)%total) == 25 .and. all(nint(10*merged(1)%pair_amounts) == 5), "real amounts")
    end subroutine

    subroutine points_cost_their_distance()
        integer(int64), target :: from(2, 2), to(2, 3)
        real, target :: here(2, 2), there(2, 3)
        type(hungarian_real_solution) :: near
        from = reshape([0, 0, 5, 5], [2, 2])
        to = reshape([5, 6, 3, 4, 90, 90], [2, 3])
        here = real(from)
        there = real(to)
        call hungarian_solve(hungarian_points(here, there, HUNGARIAN_METRIC_EUCLIDEAN), near)
        call check(all(near%col_of_row == [2, 1]) .and. nint(near%total) == 6, "Euclidean")
        call hungarian_solve(hungarian_points(from, to, HUNGARIAN_METRIC_SQUARED), best)
        call check(best%total == 26, "squared")
        call hungarian_solve(hungarian_points(from, to, HUNGARIAN_METRIC_CHEBYSHEV), best)
        call check(best%total == 5, "Chebyshev")
        here = reshape([0, 1, 1, 0], [2, 2])
        there = reshape([1, 0, 0, -2, 0, 4], [2, 3])
        call hungarian_solve(hungarian_points(here, there, HUNGARIAN_METRIC_COSINE), near)
        call check(all(near%col_of_row == [3, 1]), "cosine")
        call hungarian_solve(hungarian_points(here, there, HUNGARIAN_METRIC_GREAT_CIRCLE), near)
        call check(nint(10 * near%total) == 30, "great circle")
        call hungarian_solve(hungarian_points(from, to(:, 1:0), HUNGARIAN_METRIC_MANHATTAN), best)
        call check(all(best%col_of_row == [0, 0]), "no points")
        call hungarian_solve(hungarian_points(from, to(:, ::2), HUNGARIAN_METRIC_SQUARED), best, stat=stat)
        call check(stat == HUNGARIAN_INVALID_ARGUMENT, "points with a stride")
        call hungarian_solve(hungarian_points(from, to(:1, :1), HUNGARIAN_METRIC_SQUARED), best, stat=stat)
        call check(stat == HUNGARIAN_INVALID_ARGUMENT, "points of two dimensions")
    end subroutine

    subroutine the_smallest_duals_are_second_prices()
        integer, target :: bids(2, 2)
        bids = reshape([10, 7, 0, 0], [2, 2])
        problem = hungarian_dense(bids)
        problem%maximize = .true.
        problem%smallest_duals = .true.
        call hungarian_solve(problem, best)
        call check(all(best%col_duals == [7, 0]), "the smallest duals")
    end subroutine

    subroutine capacities_bound_each_line()
        integer, target :: grid(3, 3), crowded(3, 2)
        type(hungarian_integer_problem) :: copy
        logical, allocatable :: rows(:), cols(:)
        integer :: round
        grid = reshape([4, 2, 3, 1, 0, 2, 3, 5, 2], [3, 3])
        problem = hungarian_dense(grid)
        problem%row_max_pairs = 2
        problem%col_max_pairs = [1, 2, 0]
        problem%warm_start = .true.
        copy = problem
        problem = hungarian_dense(grid)
        do round = 1, 2
            call hungarian_solve(copy, best)
            call check(all([best%pair_rows, best%pair_cols] == [1, 2, 2, 2, 1, 2]), "maxima")
            call check(size(best%col_of_row) + size(best%row_of_col) == 0, "no single partners")
            call check(hungarian_verify(copy, best), "a proof")
        end do
        best%col_duals(1) = best%col_duals(1) + 9
        call check(.not. hungarian_verify(copy, best), "a broken proof")

        problem%col_max_pairs = huge(0_int64)
        problem%col_min_pairs = [2_int64, 0_int64, 0_int64]
        call hungarian_solve(problem, best)
        call check(all(best%col_of_row == [2, 1, 1]), "minima")
        problem%row_min_pairs = [1]
        call hungarian_solve(problem, best, stat=stat)
        call check(stat == HUNGARIAN_INVALID_ARGUMENT, "too few bounds")

        crowded(:, 1) = [1, 2, 3]
        crowded(:, 2) = HUNGARIAN_FORBIDDEN_INTEGER
        problem = hungarian_dense(crowded)
        problem%col_max_pairs = 2
        call hungarian_cover(problem, best, rows, cols)
        call check(all(best%pair_cols == [1, 1]) .and. cols(1), "a cover")
    end subroutine

    subroutine the_number_of_pairs_may_be_fixed()
        integer, parameter :: totals(0:3) = [0, 0, 2, 5]
        integer, target :: grid(3, 3)
        integer :: pairs
        grid = reshape([4, 2, 3, 1, 0, 2, 3, 5, 2], [3, 3])
        problem = hungarian_dense(grid)
        problem%duals = .true.
        do pairs = 0, 3
            problem%fixed_pairs = pairs
            call hungarian_solve(problem, best)
            call check(best%total == totals(pairs) .and. size(best%pair_rows) == pairs, "a fixed number")
            call check(hungarian_verify(problem, best), "its proof")
        end do
    end subroutine

    subroutine a_long_pair_list_gets_its_room()
        integer, target :: ones(100, 100)
        type(hungarian_integer_problem) :: problems(2)
        type(hungarian_integer_solution) :: solutions(2)
        ones = 1
        problems = hungarian_dense(ones)
        problems(2)%row_max_pairs = huge(0)
        problems(2)%col_max_pairs = huge(0)
        call hungarian_solve(problems(2), best)
        call hungarian_solve(problems, solutions)
        call check(all([size(best%pair_rows), size(solutions(2)%pair_cols), solutions(1)%pairs] == [10000, 10000, 100]), "room")
    end subroutine
end program
