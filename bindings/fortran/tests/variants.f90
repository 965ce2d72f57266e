! Points, the smallest duals and capacities.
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

contains

    include "check.inc"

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
