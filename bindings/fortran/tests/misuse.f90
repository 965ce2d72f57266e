! What could go wrong without a word. It is built with OpenMP, and with each size of default kinds.
program misuse
    use, intrinsic :: iso_fortran_env, only: int32, int64, real32, real64
    use hungarian
    implicit none
    integer, target :: grid(3, 3) = reshape([4, 2, 3, 1, 0, 2, 3, 5, 2], [3, 3])
    integer :: stat

    call solvers_may_be_copied()
    call named_constants_forbid()
    call default_kinds_are_taken()
    call components_are_read_in_place()
    call a_huge_k_means_all()
    call failures_and_work_are_described()
    call the_pair_list_names_the_chosen_pairs()

contains

    include "check.inc"

    recursive logical function works(solver)
        type(hungarian_solver), intent(inout) :: solver
        integer :: links(3), total, own_stat
        call hungarian_solve(grid, links, total, solver=solver, stat=own_stat)
        works = own_stat == HUNGARIAN_OK .and. total == 5
    end function

    subroutine solvers_may_be_copied()
        type :: tracker
            type(hungarian_solver), allocatable :: solver
        end type
        type(hungarian_solver), allocatable :: first, second
        type(hungarian_solver) :: each
        type(tracker) :: one, other
        integer :: round, failures

        allocate (first)
        call check(works(first), "a solver")
        allocate (second, source=first)
        deallocate (first)
        call check(works(second), "a copy by source=")
        call move_alloc(second, one%solver)
        other = one
        deallocate (one%solver)
        call check(works(other%solver), "a copy inside a derived type")

        call check(works(each), "a solver for threads")
        failures = 0
        !$omp parallel do num_threads(2) firstprivate(each) reduction(+:failures)
        do round = 1, 4000
            if (.not. works(each)) failures = failures + 1
        end do
        call check(failures == 0, "copies by firstprivate")
    end subroutine

    subroutine named_constants_forbid()
        integer :: links(1), at, stats(16)
        logical :: up
        do at = 0, 1
            up = at == 1
            associate (s => stats(8*at + 1:))
                call hungarian_solve(spread([merge(HUNGARIAN_FORBIDDEN_INTEGER_MAXIMIZING, HUNGARIAN_FORBIDDEN_INTEGER, up)], &
                                            1, 1), links, maximize=up, stat=s(1))
                call hungarian_solve(spread([merge(HUNGARIAN_FORBIDDEN_REAL_MAXIMIZING, HUNGARIAN_FORBIDDEN_REAL, up)], 1, 1), &
                                     links, maximize=up, stat=s(2))
                call hungarian_solve(hungarian_forbidden(spread([0], 1, 1), up), links, maximize=up, stat=s(3))
                call hungarian_solve(hungarian_forbidden(spread([0.0], 1, 1), up), links, maximize=up, stat=s(4))
                call hungarian_solve(hungarian_forbidden(spread([0_int32], 1, 1), up), links, maximize=up, stat=s(5))
                call hungarian_solve(hungarian_forbidden(spread([0_int64], 1, 1), up), links, maximize=up, stat=s(6))
                call hungarian_solve(hungarian_forbidden(spread([0.0_real32], 1, 1), up), links, maximize=up, stat=s(7))
                call hungarian_solve(hungarian_forbidden(spread([0.0_real64], 1, 1), up), links, maximize=up, stat=s(8))
            end associate
        end do
        call check(all(stats == HUNGARIAN_INFEASIBLE), "forbidden pairs")
    end subroutine

    subroutine default_kinds_are_taken()
        double precision :: costs(3, 3), total, u(3), v(3)
        real :: single
        integer :: links(3), back(3)
        external :: shung, dhungx, dhungs
        costs = grid
        call hungarian_solve(costs, links, total)
        call check(nint(total) == 5, "double precision")
        call shung("MAX", 3, 3, real(grid), 3, links, single, stat)
        call check(stat == 0 .and. nint(single) == 11, "SHUNG")
        call dhungx("MIN", "F", 3, 3, costs, 3, 0d0, links, back, u, v, total, stat)
        call check(stat == 0 .and. nint(total) == 5 .and. nint(sum(u) + sum(v)) == 5, "DHUNGX")
        call dhungs("MIN", 2, 3, [1, 3, 4], [2, 3, 2], [0d0, 7d0, 3d0], links, total, stat)
        call check(stat == 0 .and. nint(total) == 10, "DHUNGS")
    end subroutine

    subroutine components_are_read_in_place()
        type :: cell
            integer(int64) :: tag
            real(real32) :: cost
        end type
        type(cell), target :: cells(3, 3)
        real(real32), pointer :: costs(:, :)
        type(hungarian_real_problem) :: problem
        type(hungarian_real_solution) :: best
        integer :: col_of_row(3)
        real(real32) :: total
        cells%tag = -1
        cells%cost = 0
        costs => cells%cost
        problem = hungarian_dense(costs)
        cells%cost = real(grid, real32)
        call hungarian_solve(problem, best)
        call check(nint(best%total) == 5, "a component of an array")
        ! The parentheses make a copy. gfortran 12 would hand any procedure the wrong elements.
        call hungarian_solve((transpose(costs)), col_of_row, total)
        call check(nint(total) == 5, "a transposed component")
    end subroutine

    subroutine a_huge_k_means_all()
        integer, parameter :: rows = 40000
        integer, allocatable :: ranking(:, :)
        integer, allocatable, target :: offsets(:), cols(:), costs(:)
        integer(int64), allocatable :: totals(:)
        integer :: row
        call hungarian_k_best(hungarian_dense(grid), huge(0), ranking, totals)
        call check(size(totals) == 6, "all of a few")
        ! So many rows leave room for few assignments in the first round.
        allocate (offsets(rows + 1), cols(rows + 8), costs(rows + 8), source=0)
        do row = 1, rows
            offsets(row) = row + min(row - 1, 8)
            cols(offsets(row)) = row
            if (row <= 8) cols(offsets(row) + 1) = ieor(row - 1, 1) + 1
        end do
        offsets(rows + 1) = rows + 9
        call hungarian_k_best(hungarian_sparse(rows, rows, offsets, cols, costs), huge(0), ranking, totals)
        call check(size(totals) == 16, "all, in several rounds")
    end subroutine

    subroutine failures_and_work_are_described()
        type(hungarian_solver) :: solver
        character(200) :: why
        real(real64), target :: bad(1, 2)
        real(real64), allocatable :: totals(:)
        integer, allocatable :: ranking(:, :)
        integer :: links(3)
        call hungarian_solve(grid, links, partial=.true., cost_limit=1, stat=stat, errmsg=why)
        call check(index(why, "invalid argument") == 1 .and. index(why, "exclude") > 0, "the reason of the library")
        call hungarian_solve(grid, links(:2), stat=stat, errmsg=why)
        call check(index(why, "one element for each line") > 0, "the reason of the binding")
        bad(1, :) = [1.0_real64, HUNGARIAN_FORBIDDEN_REAL64_MAXIMIZING]
        call hungarian_k_best(hungarian_dense(bad), 2, ranking, totals, stat=stat, errmsg=why)
        call check(index(why, "row 1, column 2") > 0 .and. size(totals) == 0, "the place of a bad cost")
        call check(works(solver), "a solver for statistics")
        call check(solver%statistics /= "", "statistics")
    end subroutine

    subroutine the_pair_list_names_the_chosen_pairs()
        type(hungarian_integer_problem) :: problem
        type(hungarian_integer_solution) :: best
        problem = hungarian_dense(grid)
        problem%row_skip_costs = [0, 9, 9]
        problem%pair_list = .true.
        call hungarian_solve(problem, best)
        call check(size(best%pair_rows) == 2, "the length of the pair list")
        call check(all([best%pair_rows, best%pair_cols] == [2, 3, 2, 3]), "the pair list")
    end subroutine
end program
