//! A matrix in memory: with any strides, or with each row in a place of its own.
//!
//! It holds a pointer and not a slice, because the gaps between a C caller's rows may be
//! uninitialised or in use, so no reference may span them.

use std::marker::PhantomData;

use crate::error::Failure;

#[derive(Clone, Copy)]
pub(crate) struct Strided<'a, E> {
    origin: *const E,
    rows: usize,
    cols: usize,
    row_stride: isize,
    col_stride: isize,
    lines: Lines,
    cells: PhantomData<&'a E>,
}

/// How a line is found. Unless they are evenly spaced, `origin` is a table with an entry for each
/// line, the stride between lines is [`SCATTERED`], and that along them is 1.
#[derive(Clone, Copy)]
enum Lines {
    Even,
    /// Each entry is a pointer to its line.
    Pointers,
    /// Takes the table, a line's number and its length, and gives its first cell.
    Lent(unsafe fn(*const (), usize, usize) -> *const ()),
}

const SCATTERED: isize = isize::MAX;

// SAFETY: it is a shared borrow of the cells.
unsafe impl<E: Sync> Send for Strided<'_, E> {}
// SAFETY: as for `Send`.
unsafe impl<E: Sync> Sync for Strided<'_, E> {}

impl<'a, E: Copy> Strided<'a, E> {
    /// The offsets from the origin of the cells with the lowest and the highest address.
    pub fn extent(shape: [usize; 2], strides: [isize; 2]) -> Result<[isize; 2], Failure> {
        if shape.contains(&0) {
            return Ok([0, 0]);
        }
        let [down, across] = [0, 1].map(|axis| (shape[axis] - 1) as i128 * strides[axis] as i128);
        let most = isize::MAX as u128 / size_of::<E>() as u128;
        if down.unsigned_abs() + across.unsigned_abs() >= most {
            return Err(Failure::invalid(c"the matrix is larger than the address space"));
        }
        Ok([down.min(0) + across.min(0), down.max(0) + across.max(0)].map(|offset| offset as isize))
    }

    /// # Safety
    /// [`Self::extent`] accepts the shape and strides, and every cell is aligned, readable and
    /// unchanged for `'a`.
    pub unsafe fn from_raw(origin: *const E, shape: [usize; 2], strides: [isize; 2]) -> Self {
        let [rows, cols] = shape;
        // A stride along one line or none is never used, and 1 makes that line contiguous.
        let [row_stride, col_stride] =
            [0, 1].map(|axis| if shape[axis] > 1 { strides[axis] } else { 1 });
        Self { origin, rows, cols, row_stride, col_stride, lines: Lines::Even, cells: PhantomData }
    }

    fn scattered(table: *const (), [rows, cols]: [usize; 2], lines: Lines) -> Self {
        Self {
            origin: table.cast(),
            rows,
            cols,
            row_stride: SCATTERED,
            col_stride: 1,
            lines,
            cells: PhantomData,
        }
    }

    /// # Safety
    /// Each pointer is to `cols` cells that are aligned, readable and unchanged for `'a`.
    #[cfg_attr(not(feature = "capi"), expect(dead_code))]
    pub unsafe fn from_pointers(rows: &'a [*const E], cols: usize) -> Self {
        Self::scattered(rows.as_ptr().cast(), [rows.len(), cols], Lines::Pointers)
    }

    /// Reading a row that is shorter than `cols` panics.
    pub fn from_rows<R: AsRef<[E]> + Sync>(rows: &'a [R], cols: usize) -> Self {
        unsafe fn lend<E, R: AsRef<[E]>>(table: *const (), row: usize, cols: usize) -> *const () {
            // SAFETY: the table is the slice of rows, and `address` is only asked for one of them.
            unsafe { &*table.cast::<R>().add(row) }.as_ref()[..cols].as_ptr().cast()
        }
        Self::scattered(rows.as_ptr().cast(), [rows.len(), cols], Lines::Lent(lend::<E, R>))
    }

    /// # Safety
    /// The cell is inside the matrix.
    #[inline(always)]
    unsafe fn address(&self, row: usize, col: usize) -> *const E {
        let (line, along, len) = if self.row_stride == SCATTERED {
            (row, col, self.cols)
        } else {
            (col, row, self.rows)
        };
        // SAFETY: the constructors vouch for every cell, and for each line's entry in the table.
        unsafe {
            match self.lines {
                Lines::Even => self
                    .origin
                    .offset(row as isize * self.row_stride + col as isize * self.col_stride),
                Lines::Pointers => (*self.origin.cast::<*const E>().add(line)).add(along),
                Lines::Lent(lend) => lend(self.origin.cast(), line, len).cast::<E>().add(along),
            }
        }
    }

    pub fn new(
        cells: &'a [E],
        origin: usize,
        shape: [usize; 2],
        strides: [isize; 2],
    ) -> Result<Self, Failure> {
        let inside = |offset| origin.checked_add_signed(offset).is_some_and(|at| at < cells.len());
        if !shape.contains(&0) && !Self::extent(shape, strides)?.into_iter().all(inside) {
            return Err(Failure::invalid(c"the matrix reaches outside its slice"));
        }
        // SAFETY: every cell lies between the two extremes, which are inside `cells`.
        Ok(unsafe { Self::from_raw(cells.as_ptr().wrapping_add(origin), shape, strides) })
    }

    /// Has `read` compiled apart for evenly spaced lines, so that its loop does not ask how each is found.
    #[inline(always)]
    pub fn with_known_spacing<R>(self, mut read: impl FnMut(Self) -> R) -> R {
        match self.lines {
            Lines::Even => read(Self { lines: Lines::Even, ..self }),
            _ => read(self),
        }
    }

    /// No more than the first so many rows and columns.
    pub fn top_left(self, [rows, cols]: [usize; 2]) -> Self {
        Self { rows: rows.min(self.rows), cols: cols.min(self.cols), ..self }
    }

    pub fn transposed(self) -> Self {
        Self {
            rows: self.cols,
            cols: self.rows,
            row_stride: self.col_stride,
            col_stride: self.row_stride,
            ..self
        }
    }

    /// Whether going down a column is the cheaper way through memory.
    pub fn is_column_major(&self) -> bool {
        let steps = |stride: isize| (stride != 1, stride.unsigned_abs());
        steps(self.row_stride) < steps(self.col_stride)
    }

    #[inline(always)]
    pub fn get(&self, row: usize, col: usize) -> E {
        assert!(row < self.rows && col < self.cols);
        // SAFETY: the cell is inside the matrix.
        unsafe { *self.address(row, col) }
    }

    #[inline(always)]
    pub fn row(&self, row: usize) -> impl Iterator<Item = E> {
        assert!(row < self.rows);
        // SAFETY: the cells are inside the matrix.
        (0..self.cols).map(move |col| unsafe { *self.address(row, col) })
    }

    /// The row, if its cells are adjacent.
    #[inline(always)]
    pub fn contiguous_row(&self, row: usize) -> Option<&'a [E]> {
        assert!(row < self.rows);
        if self.cols == 0 {
            return Some(&[]);
        }
        // SAFETY: the slice holds the row's cells and nothing else.
        (self.col_stride == 1)
            .then(|| unsafe { std::slice::from_raw_parts(self.address(row, 0), self.cols) })
    }

    /// Some rows as one run of cells, if each ends where the next begins.
    pub fn packed_rows(&self, rows: std::ops::Range<usize>) -> Option<&'a [E]> {
        assert!(rows.start < rows.end && rows.end <= self.rows && self.cols > 0);
        let is_packed = matches!(self.lines, Lines::Even)
            && self.col_stride == 1
            && usize::try_from(self.row_stride) == Ok(self.cols);
        // SAFETY: the slice holds those rows' cells and nothing else.
        is_packed.then(|| unsafe {
            std::slice::from_raw_parts(self.address(rows.start, 0), rows.len() * self.cols)
        })
    }

    /// The same matrix under another name for its element type.
    pub fn retyped<F: 'static>(self) -> Option<Strided<'a, F>>
    where
        E: 'static,
    {
        let Self { origin, rows, cols, row_stride, col_stride, lines, .. } = self;
        let same = std::any::TypeId::of::<E>() == std::any::TypeId::of::<F>();
        same.then_some(Strided {
            origin: origin.cast(),
            rows,
            cols,
            row_stride,
            col_stride,
            lines,
            cells: PhantomData,
        })
    }
}
