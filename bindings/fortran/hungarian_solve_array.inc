! Solves an array, with results of the same kind. HUNGARIAN_OVERFLOW if they do not fit it.
! ROUNDED is for a kind that is wider than the library's, whose costs are copied.
    recursive subroutine SOLVE_ARRAY(costs, col_of_row, total, maximize, partial, cost_limit, &
                                     row_of_col, row_duals, col_duals, solver, stat, errmsg)
        TYPE_OF(ELEMENT_KIND), intent(in), target :: costs(:, :)
        integer, intent(out) :: col_of_row(:)
        TYPE_OF(ELEMENT_KIND), intent(out), optional :: total
        logical, intent(in), optional :: maximize, partial
        TYPE_OF(ELEMENT_KIND), intent(in), optional :: cost_limit
        integer, intent(out), optional :: row_of_col(:)
        TYPE_OF(ELEMENT_KIND), intent(out), optional :: row_duals(:), col_duals(:)
        type(hungarian_solver), intent(inout), optional, target :: solver
        integer, intent(out), optional :: stat
        character(*), intent(inout), optional :: errmsg
        type(PROBLEM_TYPE) :: problem
        type(SOLUTION_TYPE) :: solution
        integer :: status
#ifdef ROUNDED
        TYPE_OF(WIDE_KIND), parameter :: largest = huge(solution%total)
        TYPE_OF(WIDE_KIND), allocatable, target :: copy(:, :)

        allocate (copy(size(costs, 1), size(costs, 2)), stat=status)
        if (status /= 0) then
            call report(HUNGARIAN_OUT_OF_MEMORY, "", 0, 0, stat, errmsg)
            return
        end if
        copy(:, :) = TYPE_CAST(costs, WIDE_KIND)
        problem = hungarian_dense(copy)
#else
        TYPE_OF(WIDE_KIND), parameter :: largest = huge(costs)

        problem = hungarian_dense(costs)
#endif
        if (present(maximize)) problem%maximize = maximize
        if (present(partial)) problem%partial = partial
        problem%duals = present(row_duals) .or. present(col_duals)
        if (present(cost_limit)) problem%cost_limit = TYPE_CAST(cost_limit, WIDE_KIND)
        call require_length(size(col_of_row), 1)
        if (present(row_of_col)) call require_length(size(row_of_col), 2)
        if (present(row_duals)) call require_length(size(row_duals), 1)
        if (present(col_duals)) call require_length(size(col_duals), 2)

        call solve(problem, solution, solver, status)
        if (answered(status)) then
            col_of_row = int(solution%col_of_row)
            if (present(row_of_col)) row_of_col = int(solution%row_of_col)
            if (present(total)) call saturate(solution%total, total)
            if (present(row_duals)) call saturate(solution%row_duals, row_duals)
            if (present(col_duals)) call saturate(solution%col_duals, col_duals)
        end if
        call report(status, solution%reason, solution%fault_row, solution%fault_col, stat, errmsg)
    contains
        subroutine require_length(length, side)
            integer, intent(in) :: length, side
            call require(problem%flaw, length == size(costs, side), "an output does not have one element for each line")
        end subroutine

        impure elemental subroutine saturate(wide, narrow)
            TYPE_OF(WIDE_KIND), intent(in) :: wide
            TYPE_OF(ELEMENT_KIND), intent(out) :: narrow
            if (wide > largest .or. wide < -largest) status = HUNGARIAN_OVERFLOW
            narrow = TYPE_CAST(max(-largest, min(largest, wide)), ELEMENT_KIND)
        end subroutine
    end subroutine

#undef ELEMENT_KIND
#undef SOLVE_ARRAY
#undef ROUNDED
