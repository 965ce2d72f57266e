! Built with -ffpe-trap=invalid,zero,overflow: costs that make the solver overflow and subtract
! infinities must not stop a Fortran host, and its traps must still be armed afterwards.
program traps
    use, intrinsic :: iso_c_binding, only: c_double, c_int, c_int64_t
    use, intrinsic :: ieee_arithmetic
    implicit none
    interface
        integer(c_int) function solve(rows, cols, costs, col_of_row, total) &
                bind(c, name="hungarian_solve_f64")
            import :: c_double, c_int, c_int64_t
            integer(c_int64_t), value :: rows, cols
            real(c_double), intent(in) :: costs(*)
            integer(c_int64_t), intent(inout) :: col_of_row(*)
            real(c_double), intent(inout) :: total
        end function solve
    end interface
    integer(c_int), parameter :: ok = 0, infeasible = 1, invalid_cost = 3, overflow = 4
    integer(c_int64_t), parameter :: sides(2) = [5, 200]
    real(c_double), allocatable :: costs(:, :)
    integer(c_int64_t) :: col_of_row(200), n, row, col
    real(c_double) :: total, forbidden
    logical :: armed(3)
    integer :: each

    forbidden = ieee_value(total, ieee_positive_inf)
    do each = 1, size(sides)
        n = sides(each)
        costs = reshape([((real(row*col, c_double), col=1, n), row=1, n)], [n, n])
        costs(1, 1) = forbidden
        costs(2, 2) = huge(total)
        if (solve(n, n, costs, col_of_row, total) /= ok) error stop "no answer"
        ! Products sum to least when large meets small.
        if (any(col_of_row(:n) /= [(n - row, row=1, n)])) error stop "wrong answer"

        costs = huge(total)
        if (solve(n, n, costs, col_of_row, total) /= overflow) error stop "no overflow"
        costs(:, 2) = forbidden
        if (solve(n, n, costs, col_of_row, total) /= infeasible) error stop "feasible"
        costs(1, 1) = ieee_value(total, ieee_quiet_nan)
        if (solve(n, n, costs, col_of_row, total) /= invalid_cost) error stop "NaN accepted"
    end do
    call ieee_get_halting_mode(ieee_usual, armed)
    if (ieee_support_halting(ieee_invalid) .and. .not. all(armed)) error stop "traps disarmed"
end program traps
