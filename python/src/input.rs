//! Models, drawings and pictures from arrays.

use engrain::{Colour, Drawing, Error, Mesh, Picture, Shape};
use numpy::{Element, PyReadonlyArray2};
use pyo3::prelude::*;

use crate::errors::{SettingError, exception};

/// A value in place of a file.
#[pyclass(frozen, module = "engrain._native")]
pub struct Input(pub engrain::Input);

/// The lines of a shape, its width unless it is a fill, and its colour.
type GivenShape<'py> = (Vec<PyReadonlyArray2<'py, f32>>, Option<f32>, String);

/// The rows of an array whose shape the package has checked.
fn rows<T: Element + Copy, const N: usize>(array: &PyReadonlyArray2<'_, T>) -> PyResult<Vec<[T; N]>> {
    Ok(array.as_slice()?.as_chunks().0.to_vec())
}

/// The `value` of `argument`, whose name takes the place of any other in an error.
fn input(argument: &str, value: engrain::Result<engrain::Input>) -> PyResult<Input> {
    value.map(Input).map_err(|error| match error {
        Error::File { cause, .. } | Error::Setting { cause, .. } => SettingError::new_err((argument.to_owned(), cause)),
        other => exception(other),
    })
}

#[pymethods]
impl Input {
    /// `uvs` and `colours` may be empty.
    #[staticmethod]
    fn mesh(
        argument: &str,
        vertices: PyReadonlyArray2<'_, f64>,
        faces: PyReadonlyArray2<'_, u32>,
        uvs: PyReadonlyArray2<'_, f32>,
        colours: PyReadonlyArray2<'_, u8>,
    ) -> PyResult<Self> {
        let (positions, triangles, uvs) = (rows(&vertices)?, rows(&faces)?, rows(&uvs)?);
        let colours: Vec<Colour> = rows(&colours)?.into_iter().map(Colour).collect();
        let mesh = vertices.py().detach(|| Mesh::with_attributes(&positions, &triangles, &uvs, &colours));
        input(argument, mesh.map(engrain::Input::Mesh))
    }

    #[staticmethod]
    fn drawing(py: Python<'_>, argument: &str, size: [f32; 2], given: Vec<GivenShape<'_>>) -> PyResult<Self> {
        let mut shapes = Vec::new();
        for (lines, width, colour) in given {
            let mut shape = Shape::fill(Vec::new());
            (shape.lines, shape.width) = (lines.iter().map(rows).collect::<PyResult<_>>()?, width);
            shape.colour = colour.parse().map_err(|cause| SettingError::new_err((argument.to_owned(), cause)))?;
            shapes.push(shape);
        }
        input(argument, py.detach(|| Drawing::new(size, &shapes)).map(engrain::Input::Drawing))
    }

    #[staticmethod]
    fn picture(argument: &str, size: [u32; 2], pixels: PyReadonlyArray2<'_, u8>) -> PyResult<Self> {
        input(argument, Picture::new(size, rows(&pixels)?).map(engrain::Input::Picture))
    }

    /// If it is a drawing, that as SVG.
    fn svg(&self) -> PyResult<Vec<u8>> {
        let mut bytes = Vec::new();
        if let engrain::Input::Drawing(drawing) = &self.0 {
            drawing.write_svg(&mut bytes)?;
        }
        Ok(bytes)
    }
}
