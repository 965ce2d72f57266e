! Keeps the modes of a structure in order from one load step to the next, by their likeness.
program follow_modes
    use hungarian
    implicit none
    real :: likeness(3, 3), total
    integer :: new_of_old(3), stat
    character(200) :: why

    likeness(1, :) = [0.125, 0.875, 0.000]
    likeness(2, :) = [0.750, 0.125, 0.250]
    likeness(3, :) = [0.125, 0.000, 0.625]
    ! The first mode cannot become the third. Each type has its constant, for each direction.
    likeness(1, 3) = HUNGARIAN_FORBIDDEN_REAL_MAXIMIZING
    call hungarian_solve(likeness, new_of_old, total, maximize=.true., stat=stat, errmsg=why)
    if (stat /= HUNGARIAN_OK) then
        print *, trim(why)
        stop 1
    end if
    print "(a, 3i2, a, f5.2)", "modes", new_of_old, " likeness", total
end program
