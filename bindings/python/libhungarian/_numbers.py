"""Brings numbers, however they are held, into a type that the library reads. Nothing is rounded."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._errors import InvalidArgumentError

Array = NDArray[Any]

# Whole numbers up to this size are exact as floats.
_EXACT = 2**53


def as_numbers(given: Any, name: str, maximize: bool = False) -> Array:
    """An aligned array of float64, float32, int64 or int32, which is `given` if that is one.

    A masked element becomes the value that forbids a pair.
    """
    if isinstance(given, np.ma.MaskedArray):
        values = as_numbers(given.filled(0), name)
        return np.where(np.ma.getmaskarray(given), forbidden(values.dtype, maximize), values)
    array = _as_array(given, name)
    kind, size = array.dtype.kind, array.dtype.itemsize
    if kind == "O" or (kind, size > 8) == ("f", True):
        return _exactly(array, name)
    if kind not in "biuf":
        raise TypeError(f"{name} must hold real numbers, not {array.dtype}")
    if (kind, size) == ("u", 8) and array.size and array.max() >= np.iinfo(np.int64).max:
        raise InvalidArgumentError(f"{name} has a number that int64 cannot hold as a cost")
    is_wide = size == 8 or (kind, size) == ("u", 4)
    dtype = np.dtype(f"{'f' if kind == 'f' else 'i'}{8 if is_wide else 4}")
    is_readable = array.flags.aligned and not any(step % size for step in array.strides)
    return array if array.dtype == dtype and is_readable else array.astype(dtype)


def _as_array(given: Any, name: str) -> Array:
    if hasattr(given, "detach") and hasattr(given, "device"):
        given = given.detach()
        # NumPy has no bfloat16.
        if given.is_floating_point() and given.element_size() < 4:
            given = given.float()
    elif hasattr(given, "__dlpack__") and not hasattr(given, "__array__"):
        given = np.from_dlpack(given)
    try:
        array = np.asarray(given)
    except ValueError as error:
        raise InvalidArgumentError(f"{name} is not an array: {error}") from error
    # NumPy rounds integers that stand beside floats, in a list or in a frame.
    is_frame = hasattr(given, "columns") and len(set(given.dtypes)) > 1
    is_mixed = is_frame or isinstance(given, list | tuple | int)
    if is_mixed and array.dtype == float and (np.isfinite(array) & (abs(array) >= _EXACT)).any():
        return np.array(given.astype(object) if is_frame else given, object)
    return array


def _exactly(array: Array, name: str) -> Array:
    """For Python's own numbers, and for floats of more than 64 bits."""
    items = [item.item() if isinstance(item, np.integer) else item for item in array.flat]
    if all(isinstance(item, int) and abs(item) < np.iinfo(np.int64).max for item in items):
        return np.array(items, np.int64).reshape(array.shape)
    floats = np.empty(len(items))
    for at, item in enumerate(items):
        try:
            # pandas has a missing value of its own.
            number = np.nan if item is None or type(item).__name__ == "NAType" else item
            floats[at] = rounded = float(number + 0)
        except TypeError:
            raise TypeError(f"{name} must hold real numbers, not {item!r}") from None
        except OverflowError:
            rounded = np.inf
        if rounded != number and not np.isnan(rounded):
            place = [int(index) for index in np.unravel_index(at, array.shape)]
            raise InvalidArgumentError(f"{name} has a number that float64 would round", *place[-2:])
    return floats.reshape(array.shape)


def forbidden(dtype: np.dtype[Any], maximize: bool) -> Any:
    if dtype.kind == "f":
        return dtype.type(-np.inf if maximize else np.inf)
    return dtype.type(np.iinfo(dtype).min if maximize else np.iinfo(dtype).max)


def fits_integers(array: Array, maximize: bool) -> bool:
    """Whether each is whole, or forbids."""
    if array.dtype.kind != "f":
        return True
    allowed = array[array != forbidden(array.dtype, maximize)]
    return bool(((allowed == np.rint(allowed)) & (abs(allowed) < 2.0**63)).all())


def widened(array: Array, integral: bool, name: str, maximize: bool | None) -> Array:
    """Packed, as int64 or float64. What forbade still does, unless `maximize` is None."""
    dtype = np.dtype(np.int64 if integral else np.float64)
    if array.dtype == dtype:
        return np.asarray(array, order="C")
    barred = np.zeros(array.shape, bool)
    if maximize is not None:
        barred = array == forbidden(array.dtype, maximize)
    allowed = np.where(barred, 0, array)
    if (
        array.dtype.kind != "f"
        and not integral
        and ((allowed > _EXACT) | (allowed < -_EXACT)).any()
    ):
        raise InvalidArgumentError(f"{name} must be floats here, and float64 would round them")
    if integral and not fits_integers(allowed, bool(maximize)):
        raise InvalidArgumentError(f"{name} must be whole numbers, as the costs are")
    result = allowed.astype(dtype, order="C")
    result[barred] = forbidden(dtype, bool(maximize))
    return result
