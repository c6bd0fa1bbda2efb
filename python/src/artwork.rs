//! Growing a scene, and reading or writing the result.

use std::ffi::OsString;
use std::path::PathBuf;
use std::sync::{Mutex, PoisonError};

use engrain::cli::Records;
use engrain::{Error, Ink, Observer, Scene, Strokes};
use numpy::ndarray::Array2;
use numpy::{Element, IntoPyArray, PyArray1, PyArray2};
use pyo3::prelude::*;
use pyo3::types::PyDict;

use crate::errors::exception;
use crate::input::Input;
use crate::watch::watched;

type Table<'py, T> = Bound<'py, PyArray2<T>>;
/// A line's points, the normal and the width at each, its layer and its colour.
type Polyline<'py> = (Table<'py, f64>, Table<'py, f32>, Bound<'py, PyArray1<f64>>, usize, String);
/// Vertices, faces, a name and a colour.
type Triangles<'py> = (Table<'py, f64>, Table<'py, u32>, String, String);
/// Lines, a width unless it is a fill, and a colour.
type Shape<'py> = (Vec<Table<'py, f32>>, Option<f32>, String);

fn table<T: Element + Copy, const N: usize>(py: Python<'_>, rows: Vec<[T; N]>) -> Table<'_, T> {
    Array2::from(rows).into_pyarray(py)
}

/// Keeps models, samples and fields from one growth to the next.
#[pyclass(frozen, module = "engrain._native")]
#[derive(Default)]
pub struct Studio(Mutex<engrain::Studio>);

/// A grown scene.
#[pyclass(frozen, module = "engrain._native")]
pub struct Artwork {
    grown: engrain::Artwork,
    scene: Scene,
}

#[pymethods]
impl Studio {
    #[new]
    fn new() -> Self {
        Self::default()
    }

    /// Grows what the command would for these `arguments`, with `inputs` in place of the files of those names.
    fn grow(
        &self,
        arguments: Vec<OsString>,
        inputs: Vec<(PathBuf, Py<Input>)>,
        listener: &Bound<'_, PyAny>,
    ) -> PyResult<Artwork> {
        watched(listener, |observer| {
            let scene = engrain::cli::scene(arguments)?;
            let mut studio = self.0.lock().unwrap_or_else(PoisonError::into_inner);
            inputs.iter().for_each(|(name, input)| studio.supply(name, input.get().0.clone()));
            Ok(Artwork { grown: studio.grow(&scene, observer)?, scene })
        })
    }
}

impl Artwork {
    fn ink(&self, strokes: Strokes, observer: &dyn Observer) -> engrain::Result<Ink> {
        let mut scene = self.scene.clone();
        scene.export.marks_only = true;
        self.grown.drape(&scene, strokes, observer)
    }
}

#[pymethods]
impl Artwork {
    #[getter]
    fn is_of_model(&self) -> bool {
        self.scene.model.is_some()
    }

    /// As JSON.
    #[getter]
    fn stats(&self) -> String {
        serde_json::to_string(self.grown.stats()).unwrap_or_default()
    }

    /// Writes `outputs`, or if there are none, those of the scene; and then the files that describe the job.
    fn save(
        &self,
        outputs: Vec<PathBuf>,
        scene_file: Option<PathBuf>,
        stats_file: Option<PathBuf>,
        listener: &Bound<'_, PyAny>,
    ) -> PyResult<()> {
        let mut scene = self.scene.clone();
        if !outputs.is_empty() {
            scene.outputs = outputs;
        }
        let records = Records { scene: scene_file.as_deref(), stats: stats_file.as_deref() };
        watched(listener, |observer| records.write_after(&scene, None, || self.grown.write(&scene, observer)))
    }

    /// One array for each field.
    fn elements<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyDict>> {
        let (elements, columns) = (py.detach(|| self.grown.elements()), PyDict::new(py));
        let each = || elements.iter();
        columns.set_item("position", table(py, each().map(|element| element.position).collect()))?;
        columns.set_item("normal", table(py, each().map(|element| element.normal).collect()))?;
        columns.set_item("up", table(py, each().map(|element| element.up).collect()))?;
        columns.set_item("scale", PyArray1::from_iter(py, each().map(|element| element.scale)))?;
        columns.set_item("weight", PyArray1::from_iter(py, each().map(|element| element.weight)))?;
        columns.set_item("layer", PyArray1::from_iter(py, each().map(|element| element.layer as i64)))?;
        columns.set_item("source", PyArray1::from_iter(py, each().map(|element| element.source as i64)))?;
        columns.set_item("group", PyArray1::from_iter(py, each().map(|element| element.group as i64)))?;
        Ok(columns)
    }

    fn polylines<'py>(&self, listener: &Bound<'py, PyAny>) -> PyResult<Vec<Polyline<'py>>> {
        let (py, lines) =
            (listener.py(), watched(listener, |observer| Ok(self.ink(Strokes::Lines, observer)?.polylines()))?);
        let arrays = |line: engrain::Polyline| {
            (
                table(py, line.points),
                table(py, line.normals),
                line.widths.into_pyarray(py),
                line.layer,
                line.colour.to_string(),
            )
        };
        Ok(lines.into_iter().map(arrays).collect())
    }

    /// The relief if there is one, and otherwise the marks alone.
    fn triangles<'py>(&self, listener: &Bound<'py, PyAny>) -> PyResult<Vec<Triangles<'py>>> {
        let all = watched(listener, |observer| {
            let ink = match self.scene.relief {
                Some(_) => self.grown.sculpt(&self.scene, observer),
                None => self.ink(self.scene.export.strokes.unwrap_or(Strokes::Ribbons), observer),
            };
            Ok(ink?.triangles())
        })?;
        let arrays = |part: engrain::Triangles| {
            let py = listener.py();
            (table(py, part.positions), table(py, part.indices), part.name, part.colour.to_string())
        };
        Ok(all.into_iter().map(arrays).collect())
    }

    /// The size and the shapes of the picture, or of the sheet if it is a plot.
    fn drawing<'py>(&self, listener: &Bound<'py, PyAny>) -> PyResult<([f32; 2], Vec<Shape<'py>>)> {
        let (size, shapes) = watched(listener, |observer| {
            let drawing = self.grown.draw(&self.scene, observer)?;
            let drawing = self.scene.plot.map(|plot| drawing.on_sheet(&plot)).unwrap_or(Ok(drawing))?;
            Ok((drawing.size(), drawing.shapes()))
        })?;
        let arrays = |shape: engrain::Shape| {
            let lines = shape.lines.into_iter().map(|line| table(listener.py(), line)).collect();
            (lines, shape.width, shape.colour.to_string())
        };
        Ok((size, shapes.into_iter().map(arrays).collect()))
    }

    /// The size and the pixels of the picture, or if `is_baked`, of the model's texture.
    fn pixels<'py>(&self, is_baked: bool, listener: &Bound<'py, PyAny>) -> PyResult<([u32; 2], Table<'py, u8>)> {
        let picture = watched(listener, |observer| {
            if !is_baked {
                return self.grown.render(&self.scene, observer);
            }
            let texture = self.grown.bake(&self.scene, observer)?.textures().pop();
            texture.ok_or_else(|| Error::setting("bake", "gave no texture"))
        })?;
        Ok((picture.size(), table(listener.py(), picture.pixels().to_vec())))
    }

    fn png(&self, listener: &Bound<'_, PyAny>) -> PyResult<Vec<u8>> {
        let (picture, mut bytes) =
            (watched(listener, |observer| self.grown.render(&self.scene, observer))?, Vec::new());
        let written = listener.py().detach(|| picture.write_png(&mut bytes));
        written.map(|()| bytes).map_err(|error| exception(Error::file("picture", error)))
    }
}
