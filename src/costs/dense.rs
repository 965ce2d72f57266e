//! A matrix with any strides.
//!
//! It holds a pointer and not a slice, because the gaps between a C caller's rows may be
//! uninitialised or in use, so no reference may span them.

use std::marker::PhantomData;

use crate::Error;

#[derive(Clone, Copy)]
pub(crate) struct Strided<'a, E> {
    origin: *const E,
    rows: usize,
    cols: usize,
    row_stride: isize,
    col_stride: isize,
    cells: PhantomData<&'a E>,
}

// SAFETY: it is a shared borrow of the cells.
unsafe impl<E: Sync> Send for Strided<'_, E> {}
// SAFETY: as for `Send`.
unsafe impl<E: Sync> Sync for Strided<'_, E> {}

impl<'a, E: Copy> Strided<'a, E> {
    /// The offsets from the origin of the cells with the lowest and the highest address.
    pub fn extent(shape: [usize; 2], strides: [isize; 2]) -> Result<[isize; 2], Error> {
        if shape.contains(&0) {
            return Ok([0, 0]);
        }
        let [down, across] = [0, 1].map(|axis| (shape[axis] - 1) as i128 * strides[axis] as i128);
        let most = isize::MAX as u128 / size_of::<E>() as u128;
        if down.unsigned_abs() + across.unsigned_abs() >= most {
            return Err(Error::invalid("the matrix is larger than the address space"));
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
        Self { origin, rows, cols, row_stride, col_stride, cells: PhantomData }
    }

    pub fn new(
        cells: &'a [E],
        origin: usize,
        shape: [usize; 2],
        strides: [isize; 2],
    ) -> Result<Self, Error> {
        let inside = |offset| origin.checked_add_signed(offset).is_some_and(|at| at < cells.len());
        if !shape.contains(&0) && !Self::extent(shape, strides)?.into_iter().all(inside) {
            return Err(Error::invalid("the matrix reaches outside its slice"));
        }
        // SAFETY: every cell lies between the two extremes, which are inside `cells`.
        Ok(unsafe { Self::from_raw(cells.as_ptr().wrapping_add(origin), shape, strides) })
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
        // SAFETY: the cell is inside the matrix, which the constructor vouched for.
        unsafe {
            *self.origin.offset(row as isize * self.row_stride + col as isize * self.col_stride)
        }
    }

    #[inline(always)]
    pub fn row(&self, row: usize) -> impl Iterator<Item = E> {
        assert!(row < self.rows);
        // SAFETY: the cells are inside the matrix, which the constructor vouched for.
        (0..self.cols as isize).map(move |col| unsafe {
            *self.origin.offset(row as isize * self.row_stride + col * self.col_stride)
        })
    }

    /// The row, if its cells are adjacent.
    #[inline(always)]
    pub fn contiguous_row(&self, row: usize) -> Option<&'a [E]> {
        assert!(row < self.rows);
        if self.cols == 0 {
            return Some(&[]);
        }
        // SAFETY: the slice holds the row's cells and nothing else.
        (self.col_stride == 1).then(|| unsafe {
            std::slice::from_raw_parts(
                self.origin.offset(row as isize * self.row_stride),
                self.cols,
            )
        })
    }

    /// The same matrix under another name for its element type.
    pub fn retyped<F: 'static>(self) -> Option<Strided<'a, F>>
    where
        E: 'static,
    {
        let Self { origin, rows, cols, row_stride, col_stride, .. } = self;
        let same = std::any::TypeId::of::<E>() == std::any::TypeId::of::<F>();
        same.then_some(Strided {
            origin: origin.cast(),
            rows,
            cols,
            row_stride,
            col_stride,
            cells: PhantomData,
        })
    }
}
