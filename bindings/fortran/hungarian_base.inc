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
    integer, parameter :: HUNGARIAN_CUT_OFF = 10

    integer, parameter :: HUNGARIAN_MAXIMIZE = 1
    integer, parameter :: HUNGARIAN_ONE_BASED = 2
    integer, parameter :: HUNGARIAN_PARTIAL = 4
    integer, parameter :: HUNGARIAN_COST_LIMIT = 8
    integer, parameter :: HUNGARIAN_NAN_FORBIDS = 16
    integer, parameter :: HUNGARIAN_BY_COLUMN = 32
    integer, parameter :: HUNGARIAN_WARM_START = 64
    integer, parameter :: HUNGARIAN_SMALLEST_DUALS = 128
    integer, parameter :: HUNGARIAN_FIXED_PAIRS = 256
    integer, parameter :: HUNGARIAN_RESUME = 512
    integer, parameter :: HUNGARIAN_CUTOFF = 1024
    integer, parameter :: HUNGARIAN_FIXED_AMOUNT = 2048

    integer, parameter :: HUNGARIAN_METRIC_SQUARED = 1
    integer, parameter :: HUNGARIAN_METRIC_EUCLIDEAN = 2
    integer, parameter :: HUNGARIAN_METRIC_MANHATTAN = 3
    integer, parameter :: HUNGARIAN_METRIC_CHEBYSHEV = 4
    integer, parameter :: HUNGARIAN_METRIC_COSINE = 5
    integer, parameter :: HUNGARIAN_METRIC_GREAT_CIRCLE = 6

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

    integer, parameter :: HUNGARIAN_STATISTICS_BYTES = 256
    integer, parameter :: reason_length = 128

    ! The costs that forbid a pair: the worst value of each kind. When maximising that is not
    ! -huge(0) but one less, and for reals it is an infinity. Fortran can write these only as bits.
    integer, parameter :: HUNGARIAN_FORBIDDEN_INTEGER = huge(0)
    integer, parameter :: HUNGARIAN_FORBIDDEN_INTEGER_MAXIMIZING = ishft(1, bit_size(0) - 1)
    integer(c_int32_t), parameter :: HUNGARIAN_FORBIDDEN_INT32 = huge(0_c_int32_t)
    integer(c_int32_t), parameter :: HUNGARIAN_FORBIDDEN_INT32_MAXIMIZING = ishft(1_c_int32_t, 31)
    integer(c_int64_t), parameter :: HUNGARIAN_FORBIDDEN_INT64 = huge(0_c_int64_t)
    integer(c_int64_t), parameter :: HUNGARIAN_FORBIDDEN_INT64_MAXIMIZING = ishft(1_c_int64_t, 63)
    real(c_float), parameter :: HUNGARIAN_FORBIDDEN_REAL32 = transfer(ishft(255_c_int32_t, 23), 0.0_c_float)
    real(c_float), parameter :: HUNGARIAN_FORBIDDEN_REAL32_MAXIMIZING = transfer(ishft(511_c_int32_t, 23), 0.0_c_float)
    real(c_double), parameter :: HUNGARIAN_FORBIDDEN_REAL64 = transfer(ishft(2047_c_int64_t, 52), 0.0_c_double)
    real(c_double), parameter :: HUNGARIAN_FORBIDDEN_REAL64_MAXIMIZING = transfer(ishft(4095_c_int64_t, 52), 0.0_c_double)
    integer, parameter :: real_bits = merge(c_int32_t, c_int64_t, storage_size(0.0) == 32)
    real, parameter :: HUNGARIAN_FORBIDDEN_REAL = transfer(ishft(int(2*maxexponent(0.0) - 1, real_bits), digits(0.0) - 1), 0.0)
    real, parameter :: HUNGARIAN_FORBIDDEN_REAL_MAXIMIZING = &
        transfer(ishft(int(4*maxexponent(0.0) - 1, real_bits), digits(0.0) - 1), 0.0)

    abstract interface
        !> Called about every millisecond of a long call. Returns .false. to cancel it.
        logical function progress_function(done, total)
            integer, intent(in) :: done, total
        end function
    end interface

    !> Settings. It holds nothing of the library's from one call to the next, because Fortran copies
    !> values without telling them, as in ALLOCATE(SOURCE=) and FIRSTPRIVATE. So any copy is safe.
    type :: hungarian_solver
        integer :: threads = 1
        !> In seconds. 0 means no limit.
        real(c_double) :: time_limit = 0
        procedure(progress_function), pointer, nopass :: progress => null()
        !> A HUNGARIAN_VECTOR_ level, or 0 for the best that the CPU has.
        integer :: vector_level = 0
        !> One line about the work of the last call, for people to read. Its wording may change.
        character(HUNGARIAN_STATISTICS_BYTES) :: statistics = ""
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
        integer(c_int) function c_statistics(solver, text, bytes) bind(c, name="hungarian_solver_statistics")
            import
            type(c_ptr), value :: solver
            character(kind=c_char), intent(inout) :: text(*)
            integer(c_size_t), value :: bytes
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

    recursive subroutine copy_text(first, text)
        type(c_ptr), intent(in) :: first
        character(:), allocatable, intent(out) :: text
        character(kind=c_char), pointer :: letters(:)
        call c_f_pointer(first, letters, [c_strlen(first)])
        allocate (character(size(letters)) :: text)
        text(:) = transfer(letters, text)
    end subroutine

    recursive subroutine report(status, reason, row, col, stat, errmsg)
        integer, intent(in) :: status, row, col
        character(*), intent(in) :: reason
        integer, intent(out), optional :: stat
        character(*), intent(inout), optional :: errmsg
        character(:), allocatable :: text
        character(32) :: place

        if (present(stat)) stat = status
        if (status == HUNGARIAN_OK .or. (present(stat) .and. .not. present(errmsg))) return
        call copy_text(c_status_message(int(status, c_int)), text)
        if (reason /= "") text = text//": "//trim(reason)
        write (place, "(a, i0)") ", row ", row
        if (row /= 0) text = text//trim(place)
        write (place, "(a, i0)") ", column ", col
        if (col /= 0) text = text//trim(place)
        if (present(errmsg)) errmsg = text
        if (present(stat)) return
        write (error_unit, "(2a)") "hungarian: ", text
        error stop 1
    end subroutine

    !> Notes the first thing that is wrong with arguments, where the library cannot see it.
    pure subroutine require(flaw, condition, otherwise)
        character(*), intent(inout) :: flaw
        logical, intent(in) :: condition
        character(*), intent(in) :: otherwise
        if (condition) return
        if (flaw == "") flaw = otherwise
    end subroutine

    !> Whether the outputs were written.
    elemental logical function answered(status)
        integer, intent(in) :: status
        answered = status == HUNGARIAN_OK .or. status == HUNGARIAN_OVERFLOW
    end function

    !> Gives the handle to pass to the library, and then to close_solver. It is null for the default.
    recursive subroutine open_solver(solver, handle, status)
        type(hungarian_solver), intent(inout), optional, target :: solver
        type(c_ptr), intent(out) :: handle
        integer, intent(out) :: status

        handle = c_null_ptr
        status = HUNGARIAN_OK
        if (.not. present(solver)) return
        handle = c_solver_new()
        if (.not. c_associated(handle)) status = HUNGARIAN_OUT_OF_MEMORY
        if (status == HUNGARIAN_OK) status = c_set_threads(handle, to_c_int(solver%threads))
        if (status == HUNGARIAN_OK) status = c_set_time_limit(handle, solver%time_limit)
        if (status == HUNGARIAN_OK .and. solver%vector_level /= 0) &
            status = c_set_vector_level(handle, to_c_int(solver%vector_level))
        if (status == HUNGARIAN_OK .and. associated(solver%progress)) &
            status = c_set_progress(handle, c_funloc(call_progress), c_loc(solver))
    end subroutine

    recursive subroutine close_solver(solver, handle)
        type(hungarian_solver), intent(inout), optional :: solver
        type(c_ptr), intent(in) :: handle
        character(HUNGARIAN_STATISTICS_BYTES, c_char) :: text
        if (.not. c_associated(handle)) return
        if (c_statistics(handle, text, len(text, c_size_t)) == HUNGARIAN_OK) &
            solver%statistics = text(:index(text, c_null_char) - 1)
        call c_solver_free(handle)
    end subroutine

    !> Saturates, since the default integer may be the wider.
    pure integer(c_int) function to_c_int(value)
        integer, intent(in) :: value
        integer, parameter :: most = int(huge(0_c_int))
        to_c_int = int(max(-most, min(most, value)), c_int)
    end function

    recursive integer(c_int) function call_progress(context, done, total) bind(c, name="")
        type(c_ptr), value :: context
        integer(c_int64_t), value :: done, total
        type(hungarian_solver), pointer :: solver
        call c_f_pointer(context, solver)
        call_progress = merge(0_c_int, 1_c_int, solver%progress(int(done), int(total)))
    end function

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
