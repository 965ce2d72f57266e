! Subroutines in the manner of LAPACK, which need no interface. In their names, x is S for REAL,
! D for DOUBLE PRECISION and I for INTEGER; that is the type of A, LIMIT, U, V and TOTAL.
!
! SENSE  (input)   "MIN" or "MAX"
! M, N   (input)   the numbers of rows and columns
! A      (input)   the costs, A(LDA, N), with LDA >= MAX(1, M). The HUNGARIAN_FORBIDDEN_ values of
!                  hungarian_base.inc forbid a pair
! ICOL   (output)  ICOL(M): the column of each row, or 0
! TOTAL  (output)  the sum of the costs of the chosen pairs
! INFO   (output)  0 for success; -i if argument i is illegal; else a HUNGARIAN_ status:
!                  1 infeasible, 2 malformed sparse arrays, 3 a cost is NaN or infinitely good,
!                  4 TOTAL, U or V overflowed but ICOL is optimal, 5 out of memory

! Finds the MIN(M, N) pairs of best total.
recursive subroutine XHUNG(sense, m, n, a, lda, icol, total, info)
    use hungarian, only: hungarian_solve
    use hungarian_base, only: is_word
    implicit none
    character(*), intent(in) :: sense
    integer, intent(in) :: m, n, lda
    ELEMENT, intent(in) :: a(lda, *)
    integer, intent(out) :: icol(*), info
    ELEMENT, intent(out) :: total

    info = -findloc([is_word(sense, "MIN") .or. is_word(sense, "MAX"), m >= 0, n >= 0, .true., lda >= max(1, m)], .false., 1)
    if (info /= 0) return
    call hungarian_solve(a(:m, :n), icol(:m), total, maximize=is_word(sense, "MAX"), stat=info)
end subroutine

! The expert form.
! MODE   (input)   "F" full: MIN(M, N) pairs
!                  "P" partial: as many pairs as possible; U and V are not referenced
!                  "L" limited: any number of pairs, with the best sum of (cost - LIMIT)
! LIMIT  (input)   referenced only if MODE is "L"
! IROW   (output)  IROW(N): the row of each column, or 0
! U, V   (output)  U(M) and V(N): the duals
recursive subroutine XHUNGX(sense, mode, m, n, a, lda, limit, icol, irow, u, v, total, info)
    use hungarian, only: hungarian_solve
    use hungarian_base, only: is_word
    implicit none
    character(*), intent(in) :: sense, mode
    integer, intent(in) :: m, n, lda
    ELEMENT, intent(in) :: a(lda, *), limit
    integer, intent(out) :: icol(*), irow(*), info
    ELEMENT, intent(out) :: u(*), v(*), total
    logical :: maximize

    maximize = is_word(sense, "MAX")
    info = -findloc([maximize .or. is_word(sense, "MIN"), is_word(mode, "F") .or. is_word(mode, "P") .or. is_word(mode, "L"), &
                     m >= 0, n >= 0, .true., lda >= max(1, m)], .false., 1)
    if (info /= 0) return
    if (is_word(mode, "P")) then
        call hungarian_solve(a(:m, :n), icol(:m), total, maximize, partial=.true., row_of_col=irow(:n), stat=info)
    else if (is_word(mode, "L")) then
        call hungarian_solve(a(:m, :n), icol(:m), total, maximize, cost_limit=limit, row_of_col=irow(:n), &
                             row_duals=u(:m), col_duals=v(:n), stat=info)
    else
        call hungarian_solve(a(:m, :n), icol(:m), total, maximize, row_of_col=irow(:n), &
                             row_duals=u(:m), col_duals=v(:n), stat=info)
    end if
end subroutine

! The sparse form. The entries of row I are at K = IA(I) to IA(I+1)-1, with IA(1) = 1.
! Each has the column JA(K) and the cost A(K). Absent pairs are forbidden.
recursive subroutine XHUNGS(sense, m, n, ia, ja, a, icol, total, info)
    use hungarian
    use hungarian_base, only: answered, is_word, c_double, c_f_pointer, c_loc
    implicit none
    character(*), intent(in) :: sense
    integer, intent(in) :: m, n
    integer, intent(in), target :: ia(*), ja(*)
    ELEMENT, intent(in), target :: a(*)
    integer, intent(out) :: icol(*), info
    ELEMENT, intent(out) :: total
    type(PROBLEM_TYPE) :: problem
    type(SOLUTION_TYPE) :: solution
    ! -fdefault-real-8 makes DOUBLE PRECISION wider than the library takes, and it is then copied.
    integer, parameter :: taken = merge(c_double, kind(total), storage_size(total) > 64)
    TYPE_OF(taken), allocatable, target :: copy(:)
    TYPE_OF(taken), pointer :: costs(:)
    integer :: entries

    info = -findloc([is_word(sense, "MIN") .or. is_word(sense, "MAX"), m >= 0, n >= 0], .false., 1)
    if (info /= 0) return
    entries = ia(m + 1) - 1
    if (taken == kind(total) .and. entries > 0) then
        call c_f_pointer(c_loc(a(1)), costs, [entries])
    else
        allocate (copy(entries), stat=info)
        info = merge(HUNGARIAN_OK, HUNGARIAN_OUT_OF_MEMORY, info == 0)
        if (info /= HUNGARIAN_OK) return
        copy(:) = TYPE_CAST(a(:entries), taken)
        costs => copy
    end if
    problem = hungarian_sparse(m, n, ia(:m + 1), ja(:entries), costs)
    problem%maximize = is_word(sense, "MAX")
    call hungarian_solve(problem, solution, stat=info)
    if (.not. answered(info)) return
    icol(:m) = int(solution%col_of_row)
    if (solution%total > huge(total) .or. solution%total < -huge(total)) then
        info = HUNGARIAN_OVERFLOW
        total = merge(huge(total), -huge(total), solution%total > 0)
    else
        total = TYPE_CAST(solution%total, kind(total))
    end if
end subroutine

#undef ELEMENT
#undef TYPE_CAST
#undef TYPE_OF
#undef PROBLEM_TYPE
#undef SOLUTION_TYPE
#undef XHUNG
#undef XHUNGX
#undef XHUNGS
