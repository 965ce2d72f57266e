! What real and integer costs share: the constants, the solver, and the reporting of errors.
! Programs use the module hungarian, not this one.
module hungarian_base
    use, intrinsic :: iso_c_binding
    use, intrinsic :: iso_fortran_env, only: error_unit
    implicit none

    integer, parameter :: HUNGARIAN_OK = 0
    integer, parameter :: HUNGARIAN_INFEASIBLE = 1
    integer, parameter :: HUNGARIAN_INVALID_ARGUMENT = 2
    integer, parameter :: HUNGARIAN_INVALID_COST = 3
    integer, parameter :: HUNGARIAN_OVERFLOW = 4
    integer, parameter :: HUNGARIAN_OUT_OF_MEMORY = 5
    integer, parameter :: HUNGARIAN_CANCELLED = 6
    integer, parameter :: HUNGARIAN_UNSUPPORTED = 7
    integer, parameter :: HUNGARIAN_NOT_OPTIMAL = 8
    integer, parameter :: HUNGARIAN_INTERNAL_ERROR = 9

    integer, parameter :: HUNGARIAN_MAXIMIZE = 1
    integer, parameter :: HUNGARIAN_ONE_BASED = 2
    integer, parameter :: HUNGARIAN_PARTIAL = 4
    integer, parameter :: HUNGARIAN_COST_LIMIT = 8
    integer, parameter :: HUNGARIAN_NAN_FORBIDS = 16
    integer, parameter :: HUNGARIAN_BY_COLUMN = 32
    integer, parameter :: HUNGARIAN_WARM_START = 64

    integer, parameter :: HUNGARIAN_METHOD_KUHN = 1
    integer, parameter :: HUNGARIAN_METHOD_MUNKRES = 2
    integer, parameter :: HUNGARIAN_METHOD_POTENTIALS = 3
    integer, parameter :: HUNGARIAN_METHOD_DINIC_KRONROD_SORTED = 4
    integer, parameter :: HUNGARIAN_METHOD_DINIC_KRONROD = 5

    integer, parameter :: HUNGARIAN_VECTOR_PORTABLE = 1
    integer, parameter :: HUNGARIAN_VECTOR_SSE2 = 2
    integer, parameter :: HUNGARIAN_VECTOR_SSE42 = 3
    integer, parameter :: HUNGARIAN_VECTOR_AVX2 = 4
    integer, parameter :: HUNGARIAN_VECTOR_AVX512 = 5
    integer, parameter :: HUNGARIAN_VECTOR_NEON = 6

    abstract interface
        !> Called about every millisecond of a long call. Returns .false. to cancel it.
        logical function progress_function(done, total)
            integer, intent(in) :: done, total
        end function
    end interface

    !> Settings, and memory that is reused from call to call and freed with the variable.
    !> It serves one call at a time. Assignment copies the settings alone.
    type :: hungarian_solver
        integer :: threads = 1
        !> In seconds. 0 means no limit.
        real(c_double) :: time_limit = 0
        procedure(progress_function), pointer, nopass :: progress => null()
        !> A HUNGARIAN_VECTOR_ level, or 0 for the best that the CPU has.
        integer :: vector_level = 0
        type(c_ptr), private :: handle = c_null_ptr
    contains
        procedure, private :: copy_settings
        generic :: assignment(=) => copy_settings
        final :: release
    end type

    interface
        type(c_ptr) function c_solver_new() bind(c, name="hungarian_solver_new")
            import
        end function
        subroutine c_solver_free(solver) bind(c, name="hungarian_solver_free")
            import
            type(c_ptr), value :: solver
        end subroutine
        integer(c_int) function c_set_threads(solver, threads) bind(c, name="hungarian_solver_set_threads")
            import
            type(c_ptr), value :: solver
            integer(c_int), value :: threads
        end function
        integer(c_int) function c_set_time_limit(solver, seconds) bind(c, name="hungarian_solver_set_time_limit")
            import
            type(c_ptr), value :: solver
            real(c_double), value :: seconds
        end function
        integer(c_int) function c_set_progress(solver, progress, context) bind(c, name="hungarian_solver_set_progress")
            import
            type(c_ptr), value :: solver, context
            type(c_funptr), value :: progress
        end function
        integer(c_int) function c_set_vector_level(solver, level) bind(c, name="hungarian_solver_set_vector_level")
            import
            type(c_ptr), value :: solver
            integer(c_int), value :: level
        end function
        integer(c_int) function c_vector_level(solver) bind(c, name="hungarian_vector_level")
            import
            type(c_ptr), value :: solver
        end function
        type(c_ptr) function c_status_message(status) bind(c, name="hungarian_status_message")
            import
            integer(c_int), value :: status
        end function
        type(c_ptr) function c_version() bind(c, name="hungarian_version")
            import
        end function
        integer(c_size_t) function c_strlen(text) bind(c, name="strlen")
            import
            type(c_ptr), value :: text
        end function
    end interface

contains

    !> A short description of a status.
    function hungarian_message(stat) result(text)
        integer, intent(in) :: stat
        character(:), allocatable :: text
        call copy_text(c_status_message(int(stat, c_int)), text)
    end function

    !> The version of the linked library.
    function hungarian_version() result(text)
        character(:), allocatable :: text
        call copy_text(c_version(), text)
    end function

    subroutine copy_text(first, text)
        type(c_ptr), intent(in) :: first
        character(:), allocatable, intent(out) :: text
        character(kind=c_char), pointer :: letters(:)
        call c_f_pointer(first, letters, [c_strlen(first)])
        allocate (character(size(letters)) :: text)
        text(:) = transfer(letters, text)
    end subroutine

    recursive subroutine report(status, stat)
        integer, intent(in) :: status
        integer, intent(out), optional :: stat
        if (present(stat)) then
            stat = status
        else if (status /= HUNGARIAN_OK) then
            write (error_unit, "(2a)") "hungarian: ", hungarian_message(status)
            error stop 1
        end if
    end subroutine

    !> Whether the outputs were written.
    elemental logical function answered(status)
        integer, intent(in) :: status
        answered = status == HUNGARIAN_OK .or. status == HUNGARIAN_OVERFLOW
    end function

    !> Gives the handle to pass to the library, which is null for the default solver.
    recursive subroutine open_solver(solver, handle, status)
        type(hungarian_solver), intent(inout), optional, target :: solver
        type(c_ptr), intent(out) :: handle
        integer, intent(out) :: status
        integer(c_int) :: level
        type(c_funptr) :: progress

        handle = c_null_ptr
        status = HUNGARIAN_OK
        if (.not. present(solver)) return
        if (.not. c_associated(solver%handle)) solver%handle = c_solver_new()
        handle = solver%handle
        if (.not. c_associated(handle)) status = HUNGARIAN_OUT_OF_MEMORY

        level = int(solver%vector_level, c_int)
        if (level == 0) level = c_vector_level(c_null_ptr)
        progress = c_null_funptr
        if (associated(solver%progress)) progress = c_funloc(call_progress)
        if (status == HUNGARIAN_OK) status = c_set_threads(handle, int(solver%threads, c_int))
        if (status == HUNGARIAN_OK) status = c_set_time_limit(handle, solver%time_limit)
        if (status == HUNGARIAN_OK) status = c_set_vector_level(handle, level)
        if (status == HUNGARIAN_OK) status = c_set_progress(handle, progress, c_loc(solver))
    end subroutine

    recursive integer(c_int) function call_progress(context, done, total) bind(c, name="")
        type(c_ptr), value :: context
        integer(c_int64_t), value :: done, total
        type(hungarian_solver), pointer :: solver
        call c_f_pointer(context, solver)
        call_progress = merge(0_c_int, 1_c_int, solver%progress(int(done), int(total)))
    end function

    elemental subroutine copy_settings(to, from)
        class(hungarian_solver), intent(inout) :: to
        type(hungarian_solver), intent(in) :: from
        to%threads = from%threads
        to%time_limit = from%time_limit
        to%progress => from%progress
        to%vector_level = from%vector_level
    end subroutine

    impure elemental subroutine release(solver)
        type(hungarian_solver), intent(inout) :: solver
        call c_solver_free(solver%handle)
        solver%handle = c_null_ptr
    end subroutine

    !> How many elements of this many bits lie between two addresses.
    pure integer(c_int64_t) function elements_between(from, to, bits)
        type(c_ptr), intent(in) :: from, to
        integer, intent(in) :: bits
        elements_between = (transfer(to, 0_c_intptr_t) - transfer(from, 0_c_intptr_t))/(bits/8)
    end function

    !> Whether an option of a Fortran 77 subroutine is this upper-case word, in either case.
    pure logical function is_word(option, word)
        character(*), intent(in) :: option, word
        integer :: at
        is_word = len(option) >= len(word)
        do at = 1, min(len(option), len(word))
            is_word = is_word .and. any(iachar(option(at:at)) - iachar(word(at:at)) == [0, 32])
        end do
    end function
end module
