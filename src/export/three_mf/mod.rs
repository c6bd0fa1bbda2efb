//! 3MF, in the model's own coordinates and units, with the objects and parts that its own file had.

mod plate;

use std::fmt::Write as _;
use std::io::{self, Cursor, Write};

use glam::DMat3;
use zip::write::SimpleFileOptions;

use self::plate::{Part, Plate};
use super::assembly::Assembly;
use super::number::Decimals;
use super::xml::escaped;
use crate::surface::read::build::{Settings, Slicer};

const TYPES: &str = r#"<Types xmlns="http://schemas.openxmlformats.org/package/2006/content-types"><Default Extension="rels" ContentType="application/vnd.openxmlformats-package.relationships+xml"/><Default Extension="model" ContentType="application/vnd.ms-package.3dmanufacturing-3dmodel+xml"/><Default Extension="config" ContentType="application/octet-stream"/></Types>"#;
const RELATIONSHIPS: &str = r#"<Relationships xmlns="http://schemas.openxmlformats.org/package/2006/relationships"><Relationship Id="model" Target="/3D/3dmodel.model" Type="http://schemas.microsoft.com/3dmanufacturing/2013/01/3dmodel"/></Relationships>"#;
const DECLARATION: &str = r#"<?xml version="1.0" encoding="UTF-8"?>"#;
const CORE: &str = "http://schemas.microsoft.com/3dmanufacturing/core/2015/02";
/// The prefixes of slicers' own metadata, and their namespaces.
const PREFIXES: [(&str, &str); 2] = [
    ("slic3rpe", "http://schemas.slic3r.org/3mf/2017/06"),
    ("BambuStudio", "http://schemas.bambulab.com/package/2021"),
];
/// Resources share one run of numbers: the materials have the first, and the objects the rest.
const MATERIALS: usize = 1;

/// How a model is put on the plate.
#[derive(Clone, Copy)]
pub struct Options {
    /// One of the format's names, such as `millimeter`.
    pub unit: &'static str,
    /// Turns it so that z is up.
    pub placing: DMat3,
    /// Whether it has the colours of its own 3MF.
    pub keeps_colours: bool,
}

/// Writes the model file, and gathers what a slicer is told of it.
struct Writer<'a> {
    out: &'a mut dyn Write,
    slicer: Slicer,
    decimals: Decimals,
    last_id: usize,
    config: String,
}

pub fn write(assembly: &Assembly, options: Options, out: &mut dyn Write) -> io::Result<()> {
    let (plate, build) = (Plate::of(assembly, options.keeps_colours), assembly.surface.build.as_deref());
    let mut archive = zip::ZipWriter::new(Cursor::new(Vec::new()));
    let deflated =
        SimpleFileOptions::DEFAULT.compression_method(zip::CompressionMethod::Deflated).compression_level(Some(2));
    for (name, text) in [("[Content_Types].xml", TYPES), ("_rels/.rels", RELATIONSHIPS)] {
        archive.start_file(name, deflated)?;
        writeln!(archive, "{DECLARATION}\n{text}")?;
    }
    archive.start_file("3D/3dmodel.model", deflated)?;
    let (mut text, decimals) =
        (io::BufWriter::with_capacity(1 << 16, &mut archive), Decimals::within(assembly.surface.unit * 1e-6));
    let mut writer =
        Writer { out: &mut text, slicer: plate.slicer, decimals, last_id: MATERIALS, config: String::new() };
    writer.begin(options.unit, build.map_or(&[], |build| &build.metadata))?;
    writer.plate(&plate, options.placing)?;
    let config = format!("{DECLARATION}\n<config>\n{}</config>\n", writer.config);
    text.into_inner().map_err(io::IntoInnerError::into_error)?;
    let settings = build.iter().flat_map(|build| &build.files).map(|(name, bytes)| (*name, &bytes[..]));
    for (name, bytes) in plate.slicer.config().map(|name| (name, config.as_bytes())).into_iter().chain(settings) {
        archive.start_file(name, deflated)?;
        archive.write_all(bytes)?;
    }
    out.write_all(archive.finish()?.get_ref())
}

impl Writer<'_> {
    fn begin(&mut self, unit: &str, metadata: &[(String, String)]) -> io::Result<()> {
        /// The names that need no namespace.
        const KNOWN: &str = "Title Designer Description Copyright LicenseTerms Rating CreationDate Application";
        let namespaces = PREFIXES.map(|(prefix, address)| format!(r#" xmlns:{prefix}="{address}""#)).concat();
        let namespaces = if metadata.is_empty() { "" } else { &namespaces };
        writeln!(self.out, "{DECLARATION}\n<model unit=\"{unit}\" xmlns=\"{CORE}\"{namespaces}>")?;
        let is_valid = |name: &str| match name.split_once(':') {
            Some((prefix, _)) => PREFIXES.iter().any(|known| known.0 == prefix),
            None => KNOWN.split(' ').any(|known| known == name),
        };
        // The format allows each name once.
        let mut seen = std::collections::BTreeSet::new();
        let mut valid = metadata.iter().filter(|(name, _)| is_valid(name) && seen.insert(name));
        valid.try_for_each(|(name, value)| {
            writeln!(self.out, r#"<metadata name="{}">{}</metadata>"#, escaped(name), escaped(value))
        })
    }

    fn plate(&mut self, plate: &Plate, placing: DMat3) -> io::Result<()> {
        if plate.objects.is_empty() {
            return writeln!(self.out, "<resources/><build/></model>");
        }
        writeln!(self.out, r#"<resources><basematerials id="{MATERIALS}">"#)?;
        for (number, (name, colour)) in plate.paints.iter().enumerate() {
            let name = if name.is_empty() { format!("colour {}", number + 1) } else { escaped(name) };
            writeln!(self.out, r#"<base name="{name}" displaycolor="{}"/>"#, colour.opaque())?;
        }
        writeln!(self.out, "</basematerials>")?;
        let columns = placing.to_cols_array().map(|value| (value + 0.0).to_string()).join(" ");
        let transform =
            if placing == DMat3::IDENTITY { String::new() } else { format!(r#" transform="{columns} 0 0 0""#) };
        let mut items = String::new();
        for (object, parts) in &plate.objects {
            let first_part = self.last_id + 1;
            match (self.slicer, &parts[..]) {
                (Slicer::Any, [only]) => self.mesh(&only.name, parts)?,
                (Slicer::Prusa, _) => {
                    self.mesh(if object.name.is_empty() { &parts[0].name } else { &object.name }, parts)?
                }
                _ => self.components(&object.name, parts)?,
            }
            self.describe((&object.name, &object.settings), parts, first_part).map_err(io::Error::other)?;
            items += &format!(r#"<item objectid="{}"{transform}/>"#, self.last_id);
        }
        writeln!(self.out, "</resources><build>{items}</build></model>")
    }

    /// An object for each of `parts`, and one that is made of them.
    fn components(&mut self, name: &str, parts: &[Part]) -> io::Result<()> {
        let mut components = String::new();
        for part in parts {
            self.mesh(&part.name, std::slice::from_ref(part))?;
            components += &format!(r#"<component objectid="{}"/>"#, self.last_id);
        }
        self.last_id += 1;
        let name = if name.is_empty() { String::new() } else { format!(r#" name="{}""#, escaped(name)) };
        writeln!(
            self.out,
            r#"<object id="{}"{name} type="model"><components>{components}</components></object>"#,
            self.last_id
        )
    }

    /// One object, with the triangles of `parts` in turn.
    fn mesh(&mut self, name: &str, parts: &[Part]) -> io::Result<()> {
        let kind = match (&parts[0].helper, self.slicer) {
            (Some(_), Slicer::Bambu) => "other",
            (Some(kind), _) => kind,
            // Slicers pass over a surface, and mend an open model of their own.
            (None, Slicer::Any) if parts.iter().any(|part| part.is_open) => "surface",
            (None, _) => "model",
        };
        self.last_id += 1;
        let (id, name, usual) = (self.last_id, escaped(name), parts[0].triangles[0].1);
        writeln!(self.out, r#"<object id="{id}" name="{name}" type="{kind}" pid="{MATERIALS}" pindex="{usual}">"#)?;
        writeln!(self.out, "<mesh><vertices>")?;
        let mut line = Vec::new();
        for position in parts.iter().flat_map(|part| &part.positions) {
            for (before, value) in [r#"<vertex x=""#, r#"" y=""#, r#"" z=""#].into_iter().zip(position.to_array()) {
                line.extend_from_slice(before.as_bytes());
                self.decimals.push(&mut line, value);
            }
            line.extend_from_slice(b"\"/>\n");
            self.out.write_all(&line)?;
            line.clear();
        }
        writeln!(self.out, "</vertices><triangles>")?;
        let mut first = 0;
        for part in parts {
            for &(corners, paint) in &part.triangles {
                let [a, b, c] = corners.map(|corner| first + corner);
                let paint = if paint == usual { String::new() } else { format!(r#" pid="{MATERIALS}" p1="{paint}""#) };
                writeln!(self.out, r#"<triangle v1="{a}" v2="{b}" v3="{c}"{paint}/>"#)?;
            }
            first += part.positions.len() as u32;
        }
        writeln!(self.out, "</triangles></mesh></object>")
    }

    /// Tells the slicer of the last object, and of its `parts`, whose numbers run on from `first_part` if they are components.
    fn describe(&mut self, (name, settings): (&str, &Settings), parts: &[Part], first_part: usize) -> std::fmt::Result {
        let is_prusa = self.slicer == Slicer::Prusa;
        let entries = |of: &str, name: &str, settings: &Settings| {
            let of = if is_prusa { format!(r#" type="{of}""#) } else { String::new() };
            let all = settings.iter().map(|(key, value)| (key.as_str(), value.as_str()));
            let entry =
                |(key, value)| format!("<metadata{of} key=\"{}\" value=\"{}\"/>\n", escaped(key), escaped(value));
            Some(("name", name)).filter(|_| !name.is_empty()).into_iter().chain(all).map(entry).collect::<String>()
        };
        let (instances, mut first) = (if is_prusa { r#" instances_count="1""# } else { "" }, 0);
        write!(self.config, "<object id=\"{}\"{instances}>\n{}", self.last_id, entries("object", name, settings))?;
        for (id, part) in (first_part..).zip(parts) {
            let kind = part.helper.as_deref().unwrap_or(self.slicer.solid_kind());
            let (own, last) = (entries("volume", &part.name, &part.settings), first + part.triangles.len() - 1);
            if is_prusa {
                let kind = entries("volume", "", &vec![("volume_type".into(), kind.into())]);
                writeln!(self.config, "<volume firstid=\"{first}\" lastid=\"{last}\">\n{own}{kind}</volume>")?;
            } else {
                writeln!(self.config, "<part id=\"{id}\" subtype=\"{}\">\n{own}</part>", escaped(kind))?;
            }
            first = last + 1;
        }
        writeln!(self.config, "</object>")
    }
}
