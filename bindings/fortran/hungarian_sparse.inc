! Views compressed sparse rows, or columns if by_column, in place. The arrays must be contiguous
! TARGETs, and the first offset is 1. Absent pairs are forbidden, and a stored zero is a cost.
    recursive function SPARSE(rows, cols, offsets, indices, costs, by_column) result(problem)
        integer, intent(in) :: rows, cols
        integer(INDEX_KIND), pointer, intent(in) :: offsets(:), indices(:)
        TYPE_OF(ELEMENT_KIND), pointer, intent(in) :: costs(:)
        logical, intent(in), optional :: by_column
        type(PROBLEM_TYPE) :: problem
        integer :: lines

        lines = rows
        if (present(by_column)) then
            if (by_column) then
                lines = cols
                problem%raw%flags = problem%raw%flags + int(HUNGARIAN_BY_COLUMN, c_int32_t)
            end if
        end if
        problem%raw%rows = rows
        problem%raw%cols = cols
        call require(problem%flaw, lines >= 0, "a size is negative")
        call require(problem%flaw, associated(offsets) .and. associated(indices) .and. associated(costs), "a pointer is null")
        if (problem%flaw /= "") return
        problem%raw%entries = size(costs, kind=c_int64_t)
        call require(problem%flaw, size(offsets) - 1 == lines, "there must be one more offset than lines")
        call require(problem%flaw, size(indices, kind=c_int64_t) == problem%raw%entries, "the indices and costs differ in length")
        call require(problem%flaw, is_contiguous(offsets) .and. is_contiguous(indices) .and. is_contiguous(costs), &
                     "sparse arrays must be contiguous")
        if (problem%flaw /= "") return
        problem%raw%OFFSETS_FIELD = c_loc(offsets(lbound(offsets, 1)))
        if (problem%raw%entries == 0) return
        problem%raw%INDICES_FIELD = c_loc(indices(lbound(indices, 1)))
        problem%raw%COSTS_FIELD = c_loc(costs(lbound(costs, 1)))
    end function

#undef SPARSE
#undef INDEX_KIND
#undef OFFSETS_FIELD
#undef INDICES_FIELD
