! How many pairs each line may be in. Programs use the module hungarian, not this one.
module hungarian_bounds
    use, intrinsic :: iso_c_binding, only: c_int32_t, c_int64_t, c_ptr, c_null_ptr, c_loc
    implicit none
    private
    public :: hungarian_bound, is_given, fits, allows_several, places, lend_bound

    !> Assign it one integer for all the lines of a side, or an array with one for each.
    !> An allocatable array would not do, since a scalar may not be assigned to an unallocated one.
    type :: hungarian_bound
        private
        integer(c_int64_t), allocatable :: values(:)
        logical :: uniform = .false.
    contains
        procedure, private :: one_32, one_64, each_32, each_64
        generic, public :: assignment(=) => one_32, one_64, each_32, each_64
    end type

contains

    pure subroutine each_64(bound, pairs)
        class(hungarian_bound), intent(inout) :: bound
        integer(c_int64_t), intent(in) :: pairs(:)
        bound%values = pairs
        bound%uniform = .false.
    end subroutine

    pure subroutine each_32(bound, pairs)
        class(hungarian_bound), intent(inout) :: bound
        integer(c_int32_t), intent(in) :: pairs(:)
        call each_64(bound, int(pairs, c_int64_t))
    end subroutine

    pure subroutine one_64(bound, pairs)
        class(hungarian_bound), intent(inout) :: bound
        integer(c_int64_t), intent(in) :: pairs
        call each_64(bound, [pairs])
        bound%uniform = .true.
    end subroutine

    pure subroutine one_32(bound, pairs)
        class(hungarian_bound), intent(inout) :: bound
        integer(c_int32_t), intent(in) :: pairs
        call one_64(bound, int(pairs, c_int64_t))
    end subroutine

    pure logical function is_given(bound)
        type(hungarian_bound), intent(in) :: bound
        is_given = allocated(bound%values)
    end function

    pure logical function fits(bound, lines)
        type(hungarian_bound), intent(in) :: bound
        integer(c_int64_t), intent(in) :: lines
        fits = .true.
        if (is_given(bound)) fits = bound%uniform .or. size(bound%values, kind=c_int64_t) == lines
    end function

    pure logical function allows_several(most)
        type(hungarian_bound), intent(in) :: most
        allows_several = .false.
        if (is_given(most)) allows_several = any(most%values > 1)
    end function

    !> The most pairs that a side with these maxima allows.
    pure integer(c_int64_t) function places(most, lines, others)
        type(hungarian_bound), intent(in) :: most
        integer(c_int64_t), intent(in) :: lines, others
        places = lines
        if (is_given(most)) &
            places = sum(max(0_c_int64_t, min(most%values, others)))*merge(lines, 1_c_int64_t, most%uniform)
    end function

    !> Gives the address of a bound for each line, which lasts as long as bound and spread do.
    recursive subroutine lend_bound(bound, lines, spread, address, failed)
        type(hungarian_bound), intent(in), target :: bound
        integer(c_int64_t), intent(in) :: lines
        type(hungarian_bound), intent(inout), target :: spread
        type(c_ptr), intent(out) :: address
        integer, intent(inout) :: failed

        address = c_null_ptr
        if (.not. is_given(bound) .or. lines <= 0 .or. failed /= 0) return
        if (bound%uniform) then
            allocate (spread%values(lines), source=bound%values(1), stat=failed)
            if (failed == 0) address = c_loc(spread%values)
        else
            address = c_loc(bound%values)
        end if
    end subroutine
end module
