//! Reads NumPy's arrays in place, and makes new ones. `None` means that one must be converted first.

use hungarian::{Cost, Element, Matrix};
use numpy::prelude::*;
use numpy::{PyArray1, PyArrayDyn, PyUntypedArray};
use pyo3::prelude::*;

/// A type of totals, with the narrow type that its costs may be stored in.
pub trait Number: Cost + numpy::Element + for<'py> IntoPyObject<'py> {
    type Half: Element<Cost = Self> + numpy::Element;

    fn read(object: &Bound<'_, PyAny>) -> Option<Self>;
}

impl Number for f64 {
    type Half = f32;

    fn read(object: &Bound<'_, PyAny>) -> Option<Self> {
        object.extract().ok()
    }
}

impl Number for i64 {
    type Half = i32;

    fn read(object: &Bound<'_, PyAny>) -> Option<Self> {
        object.extract().ok()
    }
}

/// A subclass may give its elements another meaning, as a masked array does.
pub fn plain<'a, 'py>(object: &'a Bound<'py, PyAny>) -> Option<&'a Bound<'py, PyUntypedArray>> {
    object.cast_exact().ok()
}

/// The memory that an array spans, the place of its first element, its shape, and its strides in elements.
type Span<'a, E, const AXES: usize> = (&'a [E], usize, [usize; AXES], [isize; AXES]);

/// The caller's reference keeps that memory. As for NumPy's own routines, no other thread may write
/// to it meanwhile.
fn span<'a, E: numpy::Element, const AXES: usize>(
    object: &'a Bound<'_, PyAny>,
) -> Option<Span<'a, E, AXES>> {
    let array = plain(object)?.cast::<PyArrayDyn<E>>().ok()?;
    let shape: [usize; AXES] = array.shape().try_into().ok()?;
    if shape.contains(&0) {
        return Some((&[], 0, shape, [0; AXES]));
    }
    let (size, mut strides, mut low, mut high) = (size_of::<E>() as isize, [0; AXES], 0, 0);
    for axis in (0..AXES).filter(|&axis| shape[axis] > 1) {
        let bytes = array.strides()[axis];
        strides[axis] = (bytes % size == 0).then_some(bytes / size)?;
        let reach = strides[axis] * (shape[axis] - 1) as isize;
        (low, high) = (low + reach.min(0), high + reach.max(0));
    }
    let first = Some(array.data()).filter(|first| first.is_aligned())?;
    // SAFETY: an array's elements lie in one allocation, and these are its two extremes.
    let cells = unsafe { std::slice::from_raw_parts(first.offset(low), (high - low) as usize + 1) };
    Some((cells, low.unsigned_abs(), shape, strides))
}

pub fn slice<'a, E: numpy::Element>(object: &'a Bound<'_, PyAny>) -> Option<&'a [E]> {
    let (cells, _, [len], [stride]) = span(object)?;
    (len <= 1 || stride == 1).then_some(cells)
}

pub fn matrix<'a, E: Element + numpy::Element>(
    object: &'a Bound<'_, PyAny>,
) -> Option<Matrix<'a, E::Cost>> {
    let (cells, origin, [rows, cols], strides) = span::<E, 2>(object)?;
    Matrix::strided(rows, cols, cells, origin, strides).ok()
}

/// The matrices of a 3-D array.
pub fn stack<'a, E: Element + numpy::Element>(
    object: &'a Bound<'_, PyAny>,
) -> Option<Vec<Matrix<'a, E::Cost>>> {
    let (cells, origin, [count, rows, cols], [step, down, across]) = span::<E, 3>(object)?;
    let origins = (0..count as isize).map(|index| origin.wrapping_add_signed(index * step));
    let mut matrices = Vec::new();
    matrices.try_reserve_exact(count).ok()?;
    for origin in origins {
        matrices.push(Matrix::strided(rows, cols, cells, origin, [down, across]).ok()?);
    }
    Some(matrices)
}

/// The first `len` items, and zeros if there are fewer.
pub fn new<'py, E: numpy::Element + Default>(
    py: Python<'py>,
    len: usize,
    mut items: impl Iterator<Item = E>,
) -> Bound<'py, PyArray1<E>> {
    // SAFETY: the array is new and contiguous, and each element is written before anything reads it.
    unsafe {
        let array = PyArray1::<E>::new(py, len, false);
        (0..len).for_each(|at| array.data().add(at).write(items.next().unwrap_or_default()));
        array
    }
}

pub fn copied<'py, E: numpy::Element + Default + Copy>(
    py: Python<'py>,
    items: &[E],
) -> Bound<'py, PyArray1<E>> {
    new(py, items.len(), items.iter().copied())
}
