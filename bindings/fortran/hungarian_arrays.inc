! The procedures that take arrays of costs, for one kind of element.

    !> Views any array or section in place. The problem points at it, so it must be a TARGET.
    !> Pass a component such as cells%cost through a POINTER: gfortran 12 otherwise gives the address
    !> of the first component, whichever was named. It garbles the TRANSPOSE of either, so copy that.
    recursive type(PROBLEM_TYPE) function DENSE(costs) result(problem)
        TYPE_OF(ELEMENT_KIND), pointer, intent(in) :: costs(:, :)
        type(c_ptr) :: first
        integer :: top, left

        call require(problem%flaw, associated(costs), "a pointer is null")
        if (.not. associated(costs)) return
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

    !> The cost of a pair is the distance, by a HUNGARIAN_METRIC_, between two points. Each column of
    !> the arrays is a point. The problem points at them, so they must be contiguous TARGETs.
    recursive type(PROBLEM_TYPE) function POINTS(row_points, col_points, metric) result(problem)
        TYPE_OF(ELEMENT_KIND), pointer, intent(in) :: row_points(:, :), col_points(:, :)
        integer, intent(in) :: metric

        call require(problem%flaw, associated(row_points) .and. associated(col_points), "a pointer is null")
        if (problem%flaw /= "") return
        problem%raw%rows = size(row_points, 2, c_int64_t)
        problem%raw%cols = size(col_points, 2, c_int64_t)
        problem%raw%dimensions = size(row_points, 1, c_int64_t)
        problem%raw%metric = metric
        call require(problem%flaw, size(row_points, 1) == size(col_points, 1), "the points differ in their number of coordinates")
        call lend_points(row_points, problem%raw%ROW_POINTS_FIELD)
        call lend_points(col_points, problem%raw%COL_POINTS_FIELD)
    contains
        subroutine lend_points(coordinates, address)
            TYPE_OF(ELEMENT_KIND), pointer, intent(in) :: coordinates(:, :)
            type(c_ptr), intent(inout) :: address
            if (size(coordinates, kind=c_int64_t) == 0) return
            call require(problem%flaw, is_contiguous(coordinates), "coordinates must be contiguous")
            address = c_loc(coordinates(lbound(coordinates, 1), lbound(coordinates, 2)))
        end subroutine
    end function

    !> The cost that forbids a pair, in the type and kind of mold, whose value does not matter.
    elemental function FORBIDDEN(mold, maximize) result(cost)
        TYPE_OF(ELEMENT_KIND), intent(in) :: mold
        logical, intent(in), optional :: maximize
        TYPE_OF(kind(mold)) :: cost
        TYPE_OF(ELEMENT_KIND), parameter :: worst(2) = [FORBIDDEN_VALUES]
        cost = worst(2)
        if (present(maximize)) cost = worst(merge(1, 2, maximize))
    end function

#include "hungarian_solve_array.inc"

#undef COSTS_FIELD
#undef ROW_POINTS_FIELD
#undef COL_POINTS_FIELD
#undef FORBIDDEN_VALUES
#undef DENSE
#undef SPARSE_32
#undef SPARSE_64
#undef POINTS
#undef FORBIDDEN
