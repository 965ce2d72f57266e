! The k best assignments, for one type of cost.

    !> The k best assignments, best first, one to each column of cols_of_rows.
    !> size(totals) is less than k where fewer exist, so huge(0) asks for them all.
    recursive subroutine k_best(problem, k, cols_of_rows, totals, solver, stat, errmsg)
        type(PROBLEM_TYPE), intent(in), target :: problem
        integer, intent(in) :: k
        integer, allocatable, intent(out) :: cols_of_rows(:, :)
        TYPE_OF(WIDE_KIND), allocatable, intent(out) :: totals(:)
        type(hungarian_solver), intent(inout), optional, target :: solver
        integer, intent(out), optional :: stat
        character(*), intent(inout), optional :: errmsg
        integer, allocatable :: subset_of(:)
        call rank_assignments(problem, k, subset_of, cols_of_rows, totals, solver=solver, stat=stat, errmsg=errmsg)
    end subroutine

    !> The k best assignments of some subsets of the lines, ranked together. Subset s has weights(s), and
    !> the lines of row_in_subset(:, s) and col_in_subset(:, s), by default all. Each subset is the problem on its
    !> lines alone, and one that is infeasible is passed over. An objective is the weight and the total,
    !> less the limit for each pair, plus the skip costs that are paid.
    recursive subroutine k_best_subsets(problem, weights, k, subset_of, cols_of_rows, objectives, &
                                        row_in_subset, col_in_subset, solver, stat, errmsg)
        type(PROBLEM_TYPE), intent(in), target :: problem
        TYPE_OF(WIDE_KIND), intent(in) :: weights(:)
        integer, intent(in) :: k
        integer, allocatable, intent(out) :: subset_of(:), cols_of_rows(:, :)
        TYPE_OF(WIDE_KIND), allocatable, intent(out) :: objectives(:)
        logical, intent(in), optional :: row_in_subset(:, :), col_in_subset(:, :)
        type(hungarian_solver), intent(inout), optional, target :: solver
        integer, intent(out), optional :: stat
        character(*), intent(inout), optional :: errmsg
        call rank_assignments(problem, k, subset_of, cols_of_rows, objectives, weights, row_in_subset, col_in_subset, &
                              solver, stat, errmsg)
    end subroutine

    !> Without weights it is the plain k best, whose sums are the totals.
    recursive subroutine rank_assignments(problem, k, subset_of, cols_of_rows, sums, weights, row_in_subset, col_in_subset, &
                                          solver, stat, errmsg)
        type(PROBLEM_TYPE), intent(in), target :: problem
        integer, intent(in) :: k
        integer, allocatable, intent(out) :: subset_of(:), cols_of_rows(:, :)
        TYPE_OF(WIDE_KIND), allocatable, intent(out) :: sums(:)
        TYPE_OF(WIDE_KIND), intent(in), optional :: weights(:)
        logical, intent(in), optional :: row_in_subset(:, :), col_in_subset(:, :)
        type(hungarian_solver), intent(inout), optional, target :: solver
        integer, intent(out), optional :: stat
        character(*), intent(inout), optional :: errmsg
        integer(c_int64_t), allocatable :: subsets(:), links(:, :)
        integer(c_int8_t), allocatable :: row_mask(:, :), col_mask(:, :)
        TYPE_OF(WIDE_KIND), allocatable :: room_for_sums(:)
        integer(c_int64_t) :: rows, room, found
        type(lending), target :: lent
        type(c_ptr) :: handle
        integer :: status

        call open_solver(solver, handle, status)
        if (status == HUNGARIAN_OK) call lend(problem, merge(HUNGARIAN_WARM_START, 0, is_hinted(problem)), lent, status)
        rows = max(problem%raw%rows, 0_c_int64_t)
        if (present(weights)) then
            call as_bytes(rows, size(weights), row_mask, lent%flaw, status, row_in_subset)
            call as_bytes(problem%raw%cols, size(weights), col_mask, lent%flaw, status, col_in_subset)
        end if
        ! Far fewer than k assignments may exist, so a large k is approached in rounds. Each has eight
        ! times the room of the last, until that is so much that only k itself is worth a try.
        room = k
        do while (room > 8 .and. room > 2**20/(rows + 1))
            room = (room - 1)/8 + 1
        end do
        do while (status == HUNGARIAN_OK)
            allocate (subsets(room), links(rows, room), room_for_sums(room), stat=status)
            if (status /= 0) then
                status = HUNGARIAN_OUT_OF_MEMORY
                exit
            end if
            found = 0
            if (present(weights)) then
                status = c_k_best_subsets(handle, lent%from, size(weights, kind=c_int64_t), weights, row_mask, col_mask, &
                                          room, subsets, links, room_for_sums, found)
            else
                subsets(:) = 1
                status = c_k_best(handle, lent%from, room, links, room_for_sums, found)
            end if
            if (found /= room .or. room == k) then
                subset_of = int(subsets(:found))
                cols_of_rows = int(links(:, :found))
                sums = room_for_sums(:found)
                exit
            end if
            deallocate (subsets, links, room_for_sums)
            room = min(merge(huge(room), 8*room, room > 2**24/(rows + 1)), int(k, c_int64_t))
            status = HUNGARIAN_OK
        end do
        call close_solver(solver, handle)
        if (.not. allocated(sums)) allocate (subset_of(0), cols_of_rows(rows, 0), sums(0))
        call explain(status, lent, stat, errmsg)
    end subroutine

    recursive subroutine as_bytes(lines, subsets, bytes, flaw, status, mask)
        integer(c_int64_t), intent(in) :: lines
        integer, intent(in) :: subsets
        integer(c_int8_t), allocatable, intent(out) :: bytes(:, :)
        character(*), intent(inout) :: flaw
        integer, intent(inout) :: status
        logical, intent(in), optional :: mask(:, :)
        if (present(mask)) call require(flaw, size(mask, 1) == lines .and. size(mask, 2) == subsets, &
                                        "a mask must have a flag for each line of each subset")
        if (flaw /= "") status = HUNGARIAN_INVALID_ARGUMENT
        if (status /= HUNGARIAN_OK) return
        allocate (bytes(lines, subsets), source=1_c_int8_t, stat=status)
        if (status /= 0) then
            status = HUNGARIAN_OUT_OF_MEMORY
        else if (present(mask)) then
            where (.not. mask) bytes = 0_c_int8_t
        end if
    end subroutine
