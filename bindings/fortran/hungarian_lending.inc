! Between the derived types and the C structs, for one type of cost.

    !> Makes one of the calls that fill in a solution, twice if the pair list was too short for it.
    recursive subroutine fill_in(asked, problem, solution, solver, stat, errmsg)
        type(question), intent(inout) :: asked
        type(PROBLEM_TYPE), intent(in), target :: problem
        type(SOLUTION_TYPE), intent(inout), target :: solution
        type(hungarian_solver), intent(inout), optional, target :: solver
        integer, intent(out), optional :: stat
        character(*), intent(inout), optional :: errmsg
        type(lending), target :: lent
        type(raw_solution) :: to
        type(c_ptr) :: handle
        integer :: status

        call open_solver(solver, handle, status)
        if (status == HUNGARIAN_OK) call prepare(problem, solution, lent, to, status)
        if (status == HUNGARIAN_OK) status = ask(asked, handle, lent%from, to)
        if (lacks_room(to)) call ask_again(asked, handle, lent%from, to, solution, status)
        call close_solver(solver, handle)
        call collect(to, status, lent, solution)
        call report(solution%status, solution%reason, solution%fault_row, solution%fault_col, stat, errmsg)
    end subroutine

    recursive integer function ask(asked, handle, from, to) result(status)
        type(question), intent(inout) :: asked
        type(c_ptr), intent(in) :: handle
        type(raw_problem), intent(in) :: from
        type(raw_solution), intent(inout) :: to
        select case (asked%for)
        case (best_total)
            status = c_run(handle, from, to)
        case (best_worst_pair)
            status = c_bottleneck(handle, from, to)
        case (covering_lines)
            status = c_cover(handle, from, to, asked%row_in_cover, asked%col_in_cover)
        case default
            status = c_run_classic(asked%method, from, to, asked%trace, asked%context)
        end select
    end function

    !> Reports for a call that writes no solution. A plain solve meets bad input too, and says what it is.
    recursive subroutine explain(status, lent, stat, errmsg)
        integer, intent(in) :: status
        type(lending), intent(in) :: lent
        integer, intent(out), optional :: stat
        character(*), intent(inout), optional :: errmsg
        type(raw_solution) :: to
        type(SOLUTION_TYPE) :: fault

        fault%reason = lent%flaw
        to%size = int(c_sizeof(to), c_int32_t)
        if (lent%flaw == "" .and. any(status == [HUNGARIAN_INVALID_ARGUMENT, HUNGARIAN_INVALID_COST]) .and. &
            lent%from%size /= 0) then
            if (c_run(c_null_ptr, lent%from, to) == status) call collect(to, status, lent, fault)
        end if
        call report(status, fault%reason, fault%fault_row, fault%fault_col, stat, errmsg)
    end subroutine

    pure logical function lacks_room(raw)
        type(raw_solution), intent(in) :: raw
        lacks_room = raw%status == HUNGARIAN_INVALID_ARGUMENT .and. raw%pairs > raw%pair_room
    end function

    recursive subroutine ask_again(asked, handle, from, to, solution, status)
        type(question), intent(inout) :: asked
        type(c_ptr), intent(in) :: handle
        type(raw_problem), intent(in) :: from
        type(raw_solution), intent(inout) :: to
        type(SOLUTION_TYPE), intent(inout), target :: solution
        integer, intent(out) :: status
        status = HUNGARIAN_OK
        call make_room(solution, to%pairs, status)
        if (status /= HUNGARIAN_OK) return
        to = lent_solution(solution)
        status = ask(asked, handle, from, to)
    end subroutine

    recursive subroutine make_room(solution, pairs, status)
        type(SOLUTION_TYPE), intent(inout) :: solution
        integer(c_int64_t), intent(in) :: pairs
        integer, intent(inout) :: status
        call resize_links(solution%pair_rows, pairs, status)
        call resize_links(solution%pair_cols, pairs, status)
        call resize_numbers(solution%pair_amounts, min(pairs, count_of(solution%pair_amounts)), status)
    end subroutine

    recursive subroutine collect(raw, status, lent, solution)
        type(raw_solution), intent(in) :: raw
        integer, intent(in) :: status
        type(lending), intent(in) :: lent
        type(SOLUTION_TYPE), intent(inout) :: solution
        character(:), allocatable :: reason

        solution%status = status
        solution%total = raw%total
        solution%moved = raw%moved
        solution%pairs = int(raw%pairs)
        solution%fault_row = int(raw%fault_row)
        solution%fault_col = int(raw%fault_col)
        solution%reason = lent%flaw
        if (c_associated(raw%reason) .and. lent%flaw == "") then
            call copy_text(raw%reason, reason)
            solution%reason = reason
        end if
        call make_room(solution, merge(min(raw%pairs, raw%pair_room), 0_c_int64_t, answered(status)), solution%status)
    end subroutine

    !> Sizes the solution, keeping what it holds as hints, and describes both to the library.
    recursive subroutine prepare(problem, solution, lent, to, status)
        type(PROBLEM_TYPE), intent(in), target :: problem
        type(SOLUTION_TYPE), intent(inout), target :: solution
        type(lending), intent(inout), target :: lent
        type(raw_solution), intent(out) :: to
        integer, intent(out) :: status
        integer(c_int64_t), parameter :: none = 0
        logical :: duals, plan

        call lend(problem, hint_flags(problem, solution), lent, status)
        duals = problem%duals .or. problem%smallest_duals .or. (is_hinted(problem) .and. .not. problem%partial)
        plan = has_amounts(problem)
        associate (rows => max(problem%raw%rows, none), cols => max(problem%raw%cols, none))
            call resize_links(solution%col_of_row, merge(none, rows, plan .or. allows_several(problem%row_max_pairs)), status)
            call resize_links(solution%row_of_col, merge(none, cols, plan .or. allows_several(problem%col_max_pairs)), status)
            call resize_numbers(solution%row_duals, merge(rows, none, duals), status)
            call resize_numbers(solution%col_duals, merge(cols, none, duals), status)
            ! A plan has fewer pairs than lines, so its room never has to grow.
            call resize_numbers(solution%pair_amounts, merge(rows + cols, none, plan), status)
            call make_room(solution, merge(rows + cols, first_room(problem, rows, cols), plan), status)
        end associate
        solution%pairs = 0
        solution%moved = 0
        if (status == HUNGARIAN_OK) to = lent_solution(solution)
    end subroutine

    pure logical function has_amounts(problem)
        type(PROBLEM_TYPE), intent(in) :: problem
        has_amounts = allocated(problem%row_amounts) .or. allocated(problem%col_amounts)
    end function

    pure logical function is_hinted(problem)
        type(PROBLEM_TYPE), intent(in) :: problem
        is_hinted = problem%warm_start .or. problem%resume
    end function

    !> The flags that say what a solution holds.
    pure integer function hint_flags(problem, solution) result(flags)
        type(PROBLEM_TYPE), intent(in) :: problem
        type(SOLUTION_TYPE), intent(in) :: solution
        flags = 0
        if (is_hinted(problem) .and. (allocated(solution%col_of_row) .or. allocated(solution%col_duals))) &
            flags = HUNGARIAN_WARM_START
        if (problem%resume .and. .not. problem%partial .and. has_shape(solution, problem%raw%rows, problem%raw%cols)) &
            flags = HUNGARIAN_RESUME
    end function

    !> Loose maxima may allow far more pairs than are chosen, so then the room is a guess.
    pure integer(c_int64_t) function first_room(problem, rows, cols)
        type(PROBLEM_TYPE), intent(in) :: problem
        integer(c_int64_t), intent(in) :: rows, cols
        first_room = 0
        if (problem%pair_list .or. allocated(problem%fixed_pairs) .or. &
            is_given(problem%row_min_pairs) .or. is_given(problem%row_max_pairs) .or. &
            is_given(problem%col_min_pairs) .or. is_given(problem%col_max_pairs)) &
            first_room = min(places(problem%row_max_pairs, rows, cols), places(problem%col_max_pairs, cols, rows), &
                             16*(rows + cols) + 4096)
    end function

#define RESIZE resize_links
#define ITEM integer(c_int64_t)
#include "hungarian_resize.inc"

#define RESIZE resize_numbers
#define ITEM TYPE_OF(WIDE_KIND)
#include "hungarian_resize.inc"

    !> A problem with a flaw gets a negative size, which the library refuses.
    recursive subroutine lend(problem, hinted, lent, status)
        type(PROBLEM_TYPE), intent(in), target :: problem
        integer, intent(in) :: hinted
        type(lending), intent(inout), target :: lent
        integer, intent(out) :: status
        type(raw_problem) :: raw

        raw = problem%raw
        lent%flaw = problem%flaw
        raw%size = int(c_sizeof(raw), c_int32_t)
        raw%flags = raw%flags + int(hinted + sum( &
            [HUNGARIAN_MAXIMIZE, HUNGARIAN_NAN_FORBIDS, HUNGARIAN_PARTIAL, HUNGARIAN_CUTOFF, &
             HUNGARIAN_SMALLEST_DUALS, HUNGARIAN_COST_LIMIT, HUNGARIAN_FIXED_PAIRS, HUNGARIAN_FIXED_AMOUNT], &
            mask=[problem%maximize, problem%nan_forbids, problem%partial, allocated(problem%cutoff), &
                  problem%smallest_duals, allocated(problem%cost_limit), allocated(problem%fixed_pairs), &
                  allocated(problem%fixed_amount)]), c_int32_t)
        if (allocated(problem%cost_limit)) raw%cost_limit = problem%cost_limit
        if (allocated(problem%cutoff)) raw%cutoff = problem%cutoff
        if (allocated(problem%fixed_pairs)) raw%pairs = problem%fixed_pairs
        if (allocated(problem%fixed_amount)) raw%amount = problem%fixed_amount
        if (has_amounts(problem)) then
            call require(lent%flaw, count_of(problem%row_amounts) == raw%rows .and. count_of(problem%col_amounts) == raw%cols, &
                         "there must be one amount for each line")
            raw%row_amounts = costs_address(problem%row_amounts)
            raw%col_amounts = costs_address(problem%col_amounts)
        end if
        if (allocated(problem%row_skip_costs)) then
            call require(lent%flaw, size(problem%row_skip_costs) == raw%rows, "there must be one skip cost for each row")
            raw%row_skip_costs = costs_address(problem%row_skip_costs)
        end if
        if (allocated(problem%col_skip_costs)) then
            call require(lent%flaw, size(problem%col_skip_costs) == raw%cols, "there must be one skip cost for each column")
            raw%col_skip_costs = costs_address(problem%col_skip_costs)
        end if
        call require(lent%flaw, fits(problem%row_min_pairs, raw%rows) .and. fits(problem%row_max_pairs, raw%rows) .and. &
                     fits(problem%col_min_pairs, raw%cols) .and. fits(problem%col_max_pairs, raw%cols), &
                     "there must be one bound for each line")
        status = 0
        call lend_bound(problem%row_min_pairs, raw%rows, lent%spread(1), raw%row_min_pairs, status)
        call lend_bound(problem%row_max_pairs, raw%rows, lent%spread(2), raw%row_max_pairs, status)
        call lend_bound(problem%col_min_pairs, raw%cols, lent%spread(3), raw%col_min_pairs, status)
        call lend_bound(problem%col_max_pairs, raw%cols, lent%spread(4), raw%col_max_pairs, status)
        status = merge(HUNGARIAN_OK, HUNGARIAN_OUT_OF_MEMORY, status == 0)
        if (associated(problem%fill)) then
            raw%fill_row = c_funloc(call_fill)
            raw%context = c_loc(problem)
        end if
        if (lent%flaw /= "") raw%rows = -1
        lent%from = raw
    end subroutine

    recursive type(raw_solution) function lent_solution(solution) result(raw)
        type(SOLUTION_TYPE), intent(in), target :: solution
        raw%size = int(c_sizeof(raw), c_int32_t)
        raw%col_of_row = links_address(solution%col_of_row)
        raw%row_of_col = links_address(solution%row_of_col)
        raw%pair_rows = links_address(solution%pair_rows)
        raw%pair_cols = links_address(solution%pair_cols)
        raw%pair_room = length_of(solution%pair_rows)
        raw%row_duals = costs_address(solution%row_duals)
        raw%col_duals = costs_address(solution%col_duals)
        raw%total = solution%total
        raw%pair_amounts = costs_address(solution%pair_amounts)
        raw%moved = solution%moved
        raw%pairs = solution%pairs
    end function

    recursive type(c_ptr) function costs_address(costs)
        TYPE_OF(WIDE_KIND), allocatable, intent(in), target :: costs(:)
        costs_address = c_null_ptr
        if (count_of(costs) > 0) costs_address = c_loc(costs)
    end function

    recursive type(c_ptr) function links_address(links)
        integer(c_int64_t), allocatable, intent(in), target :: links(:)
        links_address = c_null_ptr
        if (length_of(links) > 0) links_address = c_loc(links)
    end function

    pure integer(c_int64_t) function length_of(links)
        integer(c_int64_t), allocatable, intent(in) :: links(:)
        length_of = 0
        if (allocated(links)) length_of = size(links, kind=c_int64_t)
    end function

    pure integer(c_int64_t) function count_of(numbers)
        TYPE_OF(WIDE_KIND), allocatable, intent(in) :: numbers(:)
        count_of = 0
        if (allocated(numbers)) count_of = size(numbers, kind=c_int64_t)
    end function

    !> Whether a solution has the duals that a proof needs, and no array of a wrong length.
    pure logical function has_shape(claim, rows, cols)
        type(SOLUTION_TYPE), intent(in) :: claim
        integer(c_int64_t), intent(in) :: rows, cols
        integer(c_int64_t) :: lengths(3)
        lengths = [length_of(claim%col_of_row), length_of(claim%row_of_col), length_of(claim%pair_rows)]
        has_shape = allocated(claim%row_duals) .and. allocated(claim%col_duals) .and. length_of(claim%pair_cols) == lengths(3) &
            .and. all(lengths == 0 .or. lengths == [rows, cols, int(claim%pairs, c_int64_t)])
        if (has_shape) has_shape = size(claim%row_duals) == rows .and. size(claim%col_duals) == cols
    end function

    recursive integer(c_int) function call_fill(context, row, first) bind(c, name="")
        type(c_ptr), value :: context, first
        integer(c_int64_t), value :: row
        type(PROBLEM_TYPE), pointer :: problem
        TYPE_OF(WIDE_KIND), pointer :: costs(:)
        call c_f_pointer(context, problem)
        call c_f_pointer(first, costs, [problem%raw%cols])
        call problem%fill(int(row), costs)
        call_fill = 0
    end function

    recursive subroutine call_trace(context, row_duals, col_duals, col_of_row) bind(c, name="")
        type(c_ptr), value :: context
        TYPE_OF(WIDE_KIND), intent(in) :: row_duals(*), col_duals(*)
        integer(c_int64_t), intent(in) :: col_of_row(*)
        type(tracer), pointer :: to
        call c_f_pointer(context, to)
        call to%trace(row_duals(:to%rows), col_duals(:to%cols), int(col_of_row(:to%rows)))
    end subroutine
