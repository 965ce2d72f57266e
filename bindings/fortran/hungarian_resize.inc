! Gives an array this length. It keeps its first elements, and any new ones are 0.
    recursive subroutine RESIZE(array, length, status)
        ITEM, allocatable, intent(inout) :: array(:)
        integer(c_int64_t), intent(in) :: length
        integer, intent(inout) :: status
        ITEM, allocatable :: old(:)
        integer :: failed, kept

        if (allocated(array)) then
            if (size(array) == length) return
            call move_alloc(array, old)
        end if
        allocate (array(length), stat=failed)
        if (failed /= 0) then
            status = HUNGARIAN_OUT_OF_MEMORY
            return
        end if
        array(:) = 0
        if (allocated(old)) then
            kept = min(size(old), size(array))
            array(:kept) = old(lbound(old, 1):lbound(old, 1) + kept - 1)
        end if
    end subroutine

#undef RESIZE
#undef ITEM
