//! A matrix as it is stored: `{ rows, columns, values }`, where `values` is one byte string of
//! little-endian floats, column after column. They are `f32` if that loses nothing, and else `f64`.

use std::borrow::Cow;

use serde::de::Error;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use crate::linalg::Matrix;

/// It borrows from the model while saving, so that saving does not double the memory in use. One
/// that was loaded is never empty.
pub struct Array<'a>(Cow<'a, Matrix>);

impl<'a> Array<'a> {
    /// `None` unless the values fill the shape exactly.
    pub(super) fn new(rows: usize, columns: usize, values: Vec<f64>) -> Option<Self> {
        (!values.is_empty() && rows.checked_mul(columns) == Some(values.len()))
            .then(|| Matrix::from_vec(rows, columns, values).into())
    }

    /// One for each matrix.
    pub fn each(matrices: &'a [Matrix]) -> Vec<Self> {
        matrices.iter().map(Self::from).collect()
    }

    /// The matrix, whatever its shape.
    pub fn into_matrix(self) -> Matrix {
        self.0.into_owned()
    }

    /// The matrix, if it has this many rows.
    pub fn with_rows(self, rows: usize) -> Option<Matrix> {
        (self.0.nrows() == rows).then(|| self.into_matrix())
    }

    /// The matrix, if it has this shape.
    pub fn with_shape(self, rows: usize, columns: usize) -> Option<Matrix> {
        self.with_rows(rows).filter(|matrix| matrix.ncols() == columns)
    }
}

impl<'a> From<&'a Matrix> for Array<'a> {
    fn from(matrix: &'a Matrix) -> Self {
        Self(Cow::Borrowed(matrix))
    }
}

impl From<Matrix> for Array<'_> {
    fn from(matrix: Matrix) -> Self {
        Self(Cow::Owned(matrix))
    }
}

#[derive(Serialize, Deserialize)]
struct Fields<'a> {
    rows: usize,
    columns: usize,
    #[serde(serialize_with = "byte_string")]
    values: &'a [u8],
}

fn byte_string<S: Serializer>(bytes: &[u8], serializer: S) -> Result<S::Ok, S::Error> {
    serializer.serialize_bytes(bytes)
}

impl Serialize for Array<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let values = self.0.as_slice().iter();
        let bytes: Vec<u8> = if values.clone().all(|&value| f64::from(value as f32) == value) {
            values.flat_map(|&value| (value as f32).to_le_bytes()).collect()
        } else {
            values.flat_map(|value| value.to_le_bytes()).collect()
        };
        let (rows, columns) = self.0.shape();
        Fields { rows, columns, values: &bytes }.serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for Array<'_> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let Fields { rows, columns, values } = Fields::deserialize(deserializer)?;
        let numbers = match (values.as_chunks::<4>(), values.as_chunks::<8>()) {
            ((singles, []), _) if rows.checked_mul(columns) == Some(singles.len()) => {
                singles.iter().map(|&bytes| f32::from_le_bytes(bytes).into()).collect()
            }
            (_, (doubles, [])) => doubles.iter().copied().map(f64::from_le_bytes).collect(),
            _ => Vec::new(),
        };
        Self::new(rows, columns, numbers)
            .ok_or_else(|| D::Error::custom("the values do not fill the shape"))
    }
}
