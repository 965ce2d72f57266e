! Between the derived types and the C structs, for one type of cost.

    recursive subroutine begin(lent, problem, solution, solver)
        type(lending), intent(out) :: lent
        type(PROBLEM_TYPE), intent(in), target :: problem
        type(SOLUTION_TYPE), intent(inout), target :: solution
        type(hungarian_solver), intent(inout), optional, target :: solver
        call open_solver(solver, lent%solver, lent%status)
        if (lent%status == HUNGARIAN_OK) call prepare(problem, solution, lent%from, lent%to, lent%status)
    end subroutine

    recursive subroutine finish(lent, solution, stat)
        type(lending), intent(in) :: lent
        type(SOLUTION_TYPE), intent(inout) :: solution
        integer, intent(out), optional :: stat
        call collect(lent%to, lent%status, solution)
        call report(lent%status, stat)
    end subroutine

    recursive subroutine collect(raw, status, solution)
        type(raw_solution), intent(in) :: raw
        integer, intent(in) :: status
        type(SOLUTION_TYPE), intent(inout) :: solution
        solution%status = status
        solution%total = raw%total
        solution%pairs = int(raw%pairs)
        solution%fault_row = int(raw%fault_row)
        solution%fault_col = int(raw%fault_col)
    end subroutine

    !> Sizes the solution, keeping what it holds as hints, and describes both to the library.
    recursive subroutine prepare(problem, solution, from, to, status)
        type(PROBLEM_TYPE), intent(in), target :: problem
        type(SOLUTION_TYPE), intent(inout), target :: solution
        type(raw_problem), intent(out) :: from
        type(raw_solution), intent(out) :: to
        integer, intent(out) :: status
        logical :: duals

        from = lent_problem(problem, problem%warm_start .and. allocated(solution%col_of_row))
        duals = problem%duals .or. (problem%warm_start .and. .not. problem%partial)
        status = HUNGARIAN_OK
        call resize_links(solution%col_of_row, problem%raw%rows, status)
        call resize_links(solution%row_of_col, problem%raw%cols, status)
        call resize_duals(solution%row_duals, merge(problem%raw%rows, 0_c_int64_t, duals), status)
        call resize_duals(solution%col_duals, merge(problem%raw%cols, 0_c_int64_t, duals), status)
        if (status == HUNGARIAN_OK) to = lent_solution(solution)
    end subroutine

#define RESIZE resize_links
#define ITEM integer(c_int64_t)
#include "hungarian_resize.inc"

#define RESIZE resize_duals
#define ITEM TYPE_OF(WIDE_KIND)
#include "hungarian_resize.inc"

    !> A problem that is not well formed gets a negative size, which the library refuses.
    recursive type(raw_problem) function lent_problem(problem, warm) result(raw)
        type(PROBLEM_TYPE), intent(in), target :: problem
        logical, intent(in) :: warm
        logical :: well_formed

        raw = problem%raw
        raw%size = int(c_sizeof(raw), c_int32_t)
        raw%flags = raw%flags + int(sum( &
            [HUNGARIAN_MAXIMIZE, HUNGARIAN_NAN_FORBIDS, HUNGARIAN_PARTIAL, HUNGARIAN_COST_LIMIT, HUNGARIAN_WARM_START], &
            mask=[problem%maximize, problem%nan_forbids, problem%partial, allocated(problem%cost_limit), warm]), c_int32_t)
        if (allocated(problem%cost_limit)) raw%cost_limit = problem%cost_limit
        well_formed = problem%well_formed
        if (allocated(problem%row_skip_costs)) then
            well_formed = well_formed .and. size(problem%row_skip_costs) == raw%rows
            raw%row_skip_costs = costs_address(problem%row_skip_costs)
        end if
        if (allocated(problem%col_skip_costs)) then
            well_formed = well_formed .and. size(problem%col_skip_costs) == raw%cols
            raw%col_skip_costs = costs_address(problem%col_skip_costs)
        end if
        if (associated(problem%fill)) then
            raw%fill_row = c_funloc(call_fill)
            raw%context = c_loc(problem)
        end if
        if (.not. well_formed) raw%rows = -1
    end function

    recursive type(raw_solution) function lent_solution(solution) result(raw)
        type(SOLUTION_TYPE), intent(in), target :: solution
        raw%size = int(c_sizeof(raw), c_int32_t)
        if (size(solution%col_of_row) > 0) raw%col_of_row = c_loc(solution%col_of_row)
        if (allocated(solution%row_of_col)) then
            if (size(solution%row_of_col) > 0) raw%row_of_col = c_loc(solution%row_of_col)
        end if
        raw%row_duals = costs_address(solution%row_duals)
        raw%col_duals = costs_address(solution%col_duals)
        raw%total = solution%total
        raw%pairs = solution%pairs
    end function

    recursive type(c_ptr) function costs_address(costs)
        TYPE_OF(WIDE_KIND), intent(in), target :: costs(:)
        costs_address = c_null_ptr
        if (size(costs) > 0) costs_address = c_loc(costs(1))
    end function

    !> Whether a solution has all that a proof needs.
    pure logical function has_shape(claim, rows, cols)
        type(SOLUTION_TYPE), intent(in) :: claim
        integer(c_int64_t), intent(in) :: rows, cols
        has_shape = allocated(claim%col_of_row) .and. allocated(claim%row_duals) .and. allocated(claim%col_duals)
        if (has_shape) has_shape = all([size(claim%col_of_row), size(claim%row_duals), size(claim%col_duals)] == [rows, rows, cols])
        if (has_shape .and. allocated(claim%row_of_col)) has_shape = size(claim%row_of_col) == cols
    end function

    recursive integer(c_int) function call_fill(context, row, first) bind(c, name="")
        type(c_ptr), value :: context, first
        integer(c_int64_t), value :: row
        type(PROBLEM_TYPE), pointer :: problem
        TYPE_OF(WIDE_KIND), pointer :: costs(:)
        call c_f_pointer(context, problem)
        call c_f_pointer(first, costs, [problem%raw%cols])
        call problem%fill(int(row), costs)
        call_fill = 0
    end function

    recursive subroutine call_trace(context, row_duals, col_duals, col_of_row) bind(c, name="")
        type(c_ptr), value :: context
        TYPE_OF(WIDE_KIND), intent(in) :: row_duals(*), col_duals(*)
        integer(c_int64_t), intent(in) :: col_of_row(*)
        type(tracer), pointer :: to
        call c_f_pointer(context, to)
        call to%trace(row_duals(:to%rows), col_duals(:to%cols), int(col_of_row(:to%rows)))
    end subroutine
