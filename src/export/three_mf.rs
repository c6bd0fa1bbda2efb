//! 3MF: one object for the slicer, in the model's own coordinates and units, with a part for each colour.

use std::io::{self, Cursor, Write};

use zip::write::SimpleFileOptions;

use super::assembly::{Assembly, Object};
use super::number::Decimals;

const TYPES: &str = r#"<Types xmlns="http://schemas.openxmlformats.org/package/2006/content-types"><Default Extension="rels" ContentType="application/vnd.openxmlformats-package.relationships+xml"/><Default Extension="model" ContentType="application/vnd.ms-package.3dmanufacturing-3dmodel+xml"/></Types>"#;
const RELATIONSHIPS: &str = r#"<Relationships xmlns="http://schemas.openxmlformats.org/package/2006/relationships"><Relationship Id="model" Target="/3D/3dmodel.model" Type="http://schemas.microsoft.com/3dmanufacturing/2013/01/3dmodel"/></Relationships>"#;
const DECLARATION: &str = r#"<?xml version="1.0" encoding="UTF-8"?>"#;
/// Resources share one run of numbers: the materials have the first, and the objects the rest.
const FIRST_OBJECT: usize = 2;

/// `unit` is one of the format's names, such as `millimeter`.
pub fn write(assembly: &Assembly, unit: &str, out: &mut dyn Write) -> io::Result<()> {
    let mut archive = zip::ZipWriter::new(Cursor::new(Vec::new()));
    let options =
        SimpleFileOptions::DEFAULT.compression_method(zip::CompressionMethod::Deflated).compression_level(Some(2));
    for (name, text) in [("[Content_Types].xml", TYPES), ("_rels/.rels", RELATIONSHIPS)] {
        archive.start_file(name, options)?;
        writeln!(archive, "{DECLARATION}\n{text}")?;
    }
    archive.start_file("3D/3dmodel.model", options)?;
    let mut text = io::BufWriter::with_capacity(1 << 16, &mut archive);
    model(assembly, unit, &mut text)?;
    text.into_inner().map_err(io::IntoInnerError::into_error)?;
    out.write_all(archive.finish()?.get_ref())
}

fn model(assembly: &Assembly, unit: &str, out: &mut impl Write) -> io::Result<()> {
    writeln!(out, "{DECLARATION}")?;
    writeln!(out, r#"<model unit="{unit}" xmlns="http://schemas.microsoft.com/3dmanufacturing/core/2015/02">"#)?;
    let objects = &assembly.objects;
    if objects.is_empty() {
        return writeln!(out, "<resources/><build/></model>");
    }
    writeln!(out, r#"<resources><basematerials id="1">"#)?;
    for object in objects {
        writeln!(out, r#"<base name="{}" displaycolor="{}"/>"#, object.name, object.colour.opaque())?;
    }
    writeln!(out, "</basematerials>")?;
    for (number, object) in objects.iter().enumerate() {
        let id = FIRST_OBJECT + number;
        writeln!(out, r#"<object id="{id}" name="{}" type="model" pid="1" pindex="{number}">"#, object.name)?;
        mesh(assembly, object, out)?;
        writeln!(out, "</object>")?;
    }
    let mut built = FIRST_OBJECT;
    if objects.len() > 1 {
        built += objects.len();
        let parts: String = (FIRST_OBJECT..built).map(|id| format!(r#"<component objectid="{id}"/>"#)).collect();
        writeln!(out, r#"<object id="{built}" type="model"><components>{parts}</components></object>"#)?;
    }
    writeln!(out, r#"</resources><build><item objectid="{built}"/></build></model>"#)
}

fn mesh(assembly: &Assembly, object: &Object, out: &mut impl Write) -> io::Result<()> {
    let (mesh, decimals) = (assembly.whole(object), Decimals::within(assembly.surface.unit * 1e-6));
    writeln!(out, "<mesh><vertices>")?;
    let mut line = Vec::new();
    for &position in &mesh.positions {
        let place = assembly.surface.to_model(position).to_array();
        for (before, value) in [r#"<vertex x=""#, r#"" y=""#, r#"" z=""#].into_iter().zip(place) {
            line.extend_from_slice(before.as_bytes());
            decimals.push(&mut line, value);
        }
        line.extend_from_slice(b"\"/>\n");
        out.write_all(&line)?;
        line.clear();
    }
    writeln!(out, "</vertices><triangles>")?;
    mesh.triangles.iter().try_for_each(|[a, b, c]| writeln!(out, r#"<triangle v1="{a}" v2="{b}" v3="{c}"/>"#))?;
    writeln!(out, "</triangles></mesh>")
}
