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

contains

    subroutine check(condition, what)
        logical, intent(in) :: condition
        character(*), intent(in) :: what
        if (condition) return
        print "(2a)", "failed: ", what
        error stop 1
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
end program
