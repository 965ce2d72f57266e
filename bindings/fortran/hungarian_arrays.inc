! The procedures that take arrays of costs, for one kind of element.

    !> Views any array or section in place. The problem points at it, so it must be a TARGET.
    recursive type(PROBLEM_TYPE) function DENSE(costs) result(problem)
        TYPE_OF(ELEMENT_KIND), pointer, intent(in) :: costs(:, :)
        type(c_ptr) :: first
        integer :: top, left

        problem%well_formed = associated(costs)
        if (.not. problem%well_formed) return
        problem%raw%rows = size(costs, 1, c_int64_t)
        problem%raw%cols = size(costs, 2, c_int64_t)
        if (size(costs, kind=c_int64_t) == 0) return
        top = lbound(costs, 1)
        left = lbound(costs, 2)
        first = c_loc(costs(top, left))
        problem%raw%COSTS_FIELD = first
        problem%raw%row_stride = 1
        if (problem%raw%rows > 1) &
            problem%raw%row_stride = elements_between(first, c_loc(costs(top + 1, left)), storage_size(costs))
        if (problem%raw%cols > 1) &
            problem%raw%col_stride = elements_between(first, c_loc(costs(top, left + 1)), storage_size(costs))
    end function

#define SPARSE SPARSE_32
#define INDEX_KIND c_int32_t
#define OFFSETS_FIELD offsets32
#define INDICES_FIELD indices32
#include "hungarian_sparse.inc"

#define SPARSE SPARSE_64
#define INDEX_KIND c_int64_t
#define OFFSETS_FIELD offsets
#define INDICES_FIELD indices
#include "hungarian_sparse.inc"

    !> Solves an array, with results of the same kind. HUNGARIAN_OVERFLOW if they do not fit it.
    recursive subroutine SOLVE_ARRAY(costs, col_of_row, total, maximize, partial, cost_limit, &
                                     row_of_col, row_duals, col_duals, solver, stat)
        TYPE_OF(ELEMENT_KIND), intent(in), target :: costs(:, :)
        integer, intent(out) :: col_of_row(:)
        TYPE_OF(ELEMENT_KIND), intent(out), optional :: total
        logical, intent(in), optional :: maximize, partial
        TYPE_OF(ELEMENT_KIND), intent(in), optional :: cost_limit
        integer, intent(out), optional :: row_of_col(:)
        TYPE_OF(ELEMENT_KIND), intent(out), optional :: row_duals(:), col_duals(:)
        type(hungarian_solver), intent(inout), optional, target :: solver
        integer, intent(out), optional :: stat
        TYPE_OF(WIDE_KIND), parameter :: largest = huge(costs)
        type(PROBLEM_TYPE) :: problem
        type(SOLUTION_TYPE) :: solution
        integer :: status

        problem = DENSE(costs)
        if (present(maximize)) problem%maximize = maximize
        if (present(partial)) problem%partial = partial
        if (present(cost_limit)) problem%cost_limit = TYPE_CAST(cost_limit, WIDE_KIND)
        problem%duals = present(row_duals) .or. present(col_duals)
        call require(size(col_of_row), 1)
        if (present(row_of_col)) call require(size(row_of_col), 2)
        if (present(row_duals)) call require(size(row_duals), 1)
        if (present(col_duals)) call require(size(col_duals), 2)

        call solve(problem, solution, solver, status)
        if (answered(status)) then
            col_of_row = int(solution%col_of_row)
            if (present(row_of_col)) row_of_col = int(solution%row_of_col)
            if (present(total)) call saturate(solution%total, total)
            if (present(row_duals)) call saturate(solution%row_duals, row_duals)
            if (present(col_duals)) call saturate(solution%col_duals, col_duals)
        end if
        call report(status, stat)
    contains
        subroutine require(length, side)
            integer, intent(in) :: length, side
            if (length /= size(costs, side)) problem%well_formed = .false.
        end subroutine

        impure elemental subroutine saturate(wide, narrow)
            TYPE_OF(WIDE_KIND), intent(in) :: wide
            TYPE_OF(ELEMENT_KIND), intent(out) :: narrow
            if (wide > largest .or. wide < -largest) status = HUNGARIAN_OVERFLOW
            narrow = TYPE_CAST(max(-largest, min(largest, wide)), ELEMENT_KIND)
        end subroutine
    end subroutine

#undef ELEMENT_KIND
#undef COSTS_FIELD
#undef DENSE
#undef SPARSE_32
#undef SPARSE_64
#undef SOLVE_ARRAY
