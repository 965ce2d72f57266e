! Keeps the modes of a structure in order from one load step to the next, by their likeness.
program follow_modes
    use hungarian
    implicit none
    real :: likeness(3, 3), total
    integer :: new_of_old(3), stat

    likeness(1, :) = [0.125, 0.875, 0.000]
    likeness(2, :) = [0.750, 0.125, 0.250]
    likeness(3, :) = [0.125, 0.000, 0.625]
    call hungarian_solve(likeness, new_of_old, total, maximize=.true., stat=stat)
    if (stat /= HUNGARIAN_OK) then
        print *, hungarian_message(stat)
        stop 1
    end if
    print "(a, 3i2, a, f5.2)", "modes", new_of_old, " likeness", total
end program
