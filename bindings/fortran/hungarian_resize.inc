! Gives an array this length. It keeps its first elements, and any new ones are 0.
    recursive subroutine RESIZE(array, length, status)
        ITEM, allocatable, intent(inout) :: array(:)
        integer(c_int64_t), intent(in) :: length
        integer, intent(inout) :: status
        ITEM, allocatable :: new(:)
        integer :: failed, kept

        if (allocated(array)) then
            if (size(array) == length) return
        end if
        allocate (new(length), stat=failed)
        if (failed /= 0) then
            status = HUNGARIAN_OUT_OF_MEMORY
            return
        end if
        new(:) = 0
        if (allocated(array)) then
            kept = min(size(array), size(new))
            new(:kept) = array(lbound(array, 1):lbound(array, 1) + kept - 1)
        end if
        call move_alloc(new, array)
    end subroutine

#undef RESIZE
#undef ITEM
