C     CALLS THE LAPACK-STYLE SUBROUTINES AS A FORTRAN 77 PROGRAM DOES.
      PROGRAM FIXED
      INTEGER LDA
      PARAMETER (LDA = 5)
      DOUBLE PRECISION D(LDA,3), DT, DU(3), DV(3), DS(3)
      REAL S(LDA,3), ST, SU(3), SV(3), SS(3)
      INTEGER K(LDA,3), KT, KU(3), KV(3), KS(3)
      INTEGER ICOL(3), IROW(3), IA(3), JA(3), INFO, I, J
C     THE ROWS BEYOND M WOULD WIN IF THEY WERE READ.
      DATA K / 4, 2, 3, -99, -99, 1, 0, 2, -99, -99, 3, 5, 2, -99, -99 /
      DATA IA / 1, 3, 4 /, JA / 2, 3, 2 /, KS / 0, 7, 3 /
      DO 20 J = 1, 3
         DS(J) = DBLE(KS(J))
         SS(J) = REAL(KS(J))
         DO 10 I = 1, LDA
            D(I,J) = DBLE(K(I,J))
            S(I,J) = REAL(K(I,J))
   10    CONTINUE
   20 CONTINUE
C
      CALL DHUNG('MIN', 3, 3, D, LDA, ICOL, DT, INFO)
      CALL EXPECT(1, INFO, ICOL, NINT(DT), 213, 5)
      CALL SHUNG('Maximize', 3, 3, S, LDA, ICOL, ST, INFO)
      CALL EXPECT(2, INFO, ICOL, NINT(ST), 132, 11)
      CALL IHUNG('min', 3, 1, K, LDA, ICOL, KT, INFO)
      CALL EXPECT(3, INFO, ICOL, KT, 10, 2)
C
      CALL IHUNGX('MIN', 'FULL', 3, 3, K, LDA, 0, ICOL, IROW, KU, KV,
     $            KT, INFO)
      CALL EXPECT(4, INFO, IROW, KU(1)+KU(2)+KU(3)+KV(1)+KV(2)+KV(3),
     $            213, 5)
      CALL DHUNGX('MIN', 'L', 3, 3, D, LDA, 1.5D0, ICOL, IROW, DU, DV,
     $            DT, INFO)
      CALL EXPECT(5, INFO, ICOL, NINT(DT), 20, 0)
      CALL SHUNGX('MAX', 'P', 3, 2, S, LDA, 0.0, ICOL, IROW, SU, SV,
     $            ST, INFO)
      CALL EXPECT(6, INFO, ICOL, NINT(ST), 102, 6)
C
      ICOL(3) = 0
      CALL DHUNGS('MIN', 2, 3, IA, JA, DS, ICOL, DT, INFO)
      CALL EXPECT(7, INFO, ICOL, NINT(DT), 320, 10)
      CALL SHUNGS('MIN', 1, 3, IA, JA, SS, ICOL, ST, INFO)
      CALL EXPECT(8, INFO, ICOL, NINT(ST), 220, 0)
      CALL IHUNGS('MAX', 1, 3, IA, JA, KS, ICOL, KT, INFO)
      CALL EXPECT(9, INFO, ICOL, KT, 320, 7)
C
      CALL DHUNG('M', 3, 3, D, LDA, ICOL, DT, INFO)
      IF (INFO .NE. -1) STOP 10
      CALL DHUNG('MIN', 3, -1, D, LDA, ICOL, DT, INFO)
      IF (INFO .NE. -3) STOP 11
      CALL DHUNG('MIN', 3, 3, D, 2, ICOL, DT, INFO)
      IF (INFO .NE. -5) STOP 12
      CALL DHUNGX('MIN', '?', 3, 3, D, LDA, 0D0, ICOL, IROW, DU, DV,
     $            DT, INFO)
      IF (INFO .NE. -2) STOP 13
      CALL DHUNG('MIN', 0, 3, D, 1, ICOL, DT, INFO)
      IF (INFO .NE. 0) STOP 14
      JA(2) = 2
      CALL IHUNGS('MIN', 2, 3, IA, JA, KS, ICOL, KT, INFO)
      IF (INFO .NE. 1) STOP 15
      JA(2) = 3
      SS(2) = 3E38
      SS(3) = 3E38
      CALL SHUNGS('MIN', 2, 3, IA, JA, SS, ICOL, ST, INFO)
      IF (INFO .NE. 4 .OR. ICOL(1) .NE. 3) STOP 16
      END
C
C     LINKS HOLDS THE THREE EXPECTED INDICES AS DECIMAL DIGITS.
      SUBROUTINE EXPECT(NUMBER, INFO, IGOT, ITOTAL, LINKS, IWANT)
      INTEGER NUMBER, INFO, IGOT(3), ITOTAL, LINKS, IWANT
      IF (INFO .EQ. 0 .AND. ITOTAL .EQ. IWANT .AND.
     $    100*IGOT(1) + 10*IGOT(2) + IGOT(3) .EQ. LINKS) RETURN
      WRITE (*,*) 'CASE', NUMBER, ' GAVE', INFO, IGOT, ITOTAL
      STOP 1
      END
