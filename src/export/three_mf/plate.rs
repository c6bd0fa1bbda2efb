//! An assembly as the objects and parts of a slicer: those that the model's own file had, with the marks among them.

use std::collections::BTreeMap;

use glam::DVec3;

use crate::export::assembly::{Assembly, Geometry, MODEL, Object};
use crate::geom::colour::Colour;
use crate::surface::NONE;
use crate::surface::read::build::{self, Build, Settings, Slicer};

/// The key by which every slicer knows a part's filament. They are counted from 1, and 0 leaves it to the object.
const EXTRUDER: &str = "extruder";

/// What is written.
pub struct Plate {
    pub slicer: Slicer,
    /// The name and the colour of each material.
    pub paints: Vec<(String, Colour)>,
    pub objects: Vec<(build::Object, Vec<Part>)>,
}

/// One mesh, in the model's coordinates.
#[derive(Default)]
pub struct Part {
    pub name: String,
    pub settings: Settings,
    /// What it is, if it is not printed.
    pub helper: Option<String>,
    pub is_open: bool,
    pub positions: Vec<DVec3>,
    /// Each with its paint.
    pub triangles: Vec<([u32; 3], usize)>,
}

impl Plate {
    /// The model has the colours of its file if it `keeps_colours`.
    pub fn of(assembly: &Assembly, keeps_colours: bool) -> Self {
        let (surface, none) = (&assembly.surface, Build::default());
        let build = surface.build.as_deref().unwrap_or(&none);
        let is_two_colour = assembly.is_relief() && assembly.objects.len() > 1;
        // PrusaSlicer takes components for separate objects, and knows parts only by its own metadata.
        let slicer = if is_two_colour && build.slicer == Slicer::Any { Slicer::Prusa } else { build.slicer };
        let (mut plate, mut objects) =
            (Self { slicer, paints: Vec::new(), objects: Vec::new() }, BTreeMap::<usize, Vec<Part>>::new());
        // Marks that are not in relief belong to no one object, so everything is then one.
        let object_of =
            |volume: usize| build.volumes.get(volume).filter(|_| assembly.is_relief()).map_or(0, |own| own.object);
        let mut extruders = spare_extruders(build);
        for object in &assembly.objects {
            let (mesh, faces, is_model) = (assembly.whole(object), assembly.faces(object), object.name == MODEL);
            let mut pieces = BTreeMap::<(usize, Option<usize>), Vec<([u32; 3], usize)>>::new();
            let (mut paints, extruder) = (BTreeMap::new(), if is_model { None } else { extruders.next() });
            for (number, &corners) in mesh.triangles.iter().enumerate() {
                let face = faces.as_ref().filter(|_| surface.build.is_some()).map(|faces| faces[number] as usize);
                let volume = face.map(|face| build.label_volumes[surface.face_labels[face] as usize]);
                let material = face.filter(|_| is_model && keeps_colours).and_then(|face| surface.material(face));
                let paint = *paints.entry(material).or_insert_with(|| plate.add_paint(assembly, object, material));
                pieces
                    .entry((volume.map_or(0, object_of), volume.filter(|_| is_model)))
                    .or_default()
                    .push((corners, paint));
            }
            for ((number, volume), triangles) in pieces {
                let mut part = Part {
                    name: object.name.clone(),
                    is_open: !assembly.is_closed(object),
                    ..Part::of(assembly, &mesh, triangles)
                };
                if let Some(volume) = volume.map(|volume| &build.volumes[volume]) {
                    part.settings = volume.settings.clone();
                    part.name = if volume.name.is_empty() { part.name } else { volume.name.clone() };
                }
                if is_two_colour {
                    part.give_extruder(if is_model { build.objects.get(number) } else { None }, extruder);
                }
                objects.entry(number).or_default().push(part);
            }
        }
        for (volume, helper) in
            build.volumes.iter().enumerate().filter_map(|(number, own)| Some((number, own.helper.as_ref()?)))
        {
            let part = Part {
                name: build.volumes[volume].name.clone(),
                settings: build.volumes[volume].settings.clone(),
                helper: Some(helper.kind.clone()),
                positions: helper.positions.clone(),
                triangles: helper.triangles.iter().map(|&corners| (corners, 0)).collect(),
                is_open: false,
            };
            // A support is an object by itself, where a slicer's helper means nothing without what it acts on.
            if build.slicer == Slicer::Any {
                objects.insert(build.objects.len() + volume, vec![part]);
            } else if let Some(parts) = objects.get_mut(&object_of(volume)) {
                parts.push(part);
            }
        }
        let described =
            |(number, parts): (usize, Vec<Part>)| (build.objects.get(number).cloned().unwrap_or_default(), parts);
        plate.objects = objects.into_iter().map(described).collect();
        plate
    }

    /// Adds a `material` of the model, or else the colour of `object`, and returns its number.
    fn add_paint(&mut self, assembly: &Assembly, object: &Object, material: Option<usize>) -> usize {
        let own = material.map(|material| &assembly.surface.materials[material]);
        self.paints.push(own.map_or((object.name.clone(), object.colour), |own| (own.name.clone(), own.colour)));
        self.paints.len() - 1
    }
}

impl Part {
    /// Some `triangles` of `mesh`, with only the vertices that they use.
    fn of(assembly: &Assembly, mesh: &Geometry, mut triangles: Vec<([u32; 3], usize)>) -> Self {
        let (mut numbers, mut positions) = (vec![NONE; mesh.positions.len()], Vec::new());
        for corner in triangles.iter_mut().flat_map(|(corners, _)| corners) {
            if numbers[*corner as usize] == NONE {
                numbers[*corner as usize] = positions.len() as u32;
                positions.push(assembly.surface.to_model(mesh.positions[*corner as usize]));
            }
            *corner = numbers[*corner as usize];
        }
        Self { positions, triangles, ..Default::default() }
    }

    /// Gives it the `wanted` extruder; or else its own, or that of its `object`, or the first.
    fn give_extruder(&mut self, object: Option<&build::Object>, wanted: Option<u32>) {
        let inherited = || extruder(&self.settings).or_else(|| extruder(&object?.settings));
        let number = wanted.or_else(inherited).unwrap_or(1);
        self.settings.retain(|(key, _)| key != EXTRUDER);
        self.settings.push((EXTRUDER.into(), number.to_string()));
    }
}

fn extruder(settings: &Settings) -> Option<u32> {
    settings.iter().find(|(key, _)| key == EXTRUDER)?.1.trim().parse().ok().filter(|&number| number > 0)
}

/// The extruders, after the very first, that nothing in `build` uses.
fn spare_extruders(build: &Build) -> impl Iterator<Item = u32> {
    let settings =
        build.objects.iter().map(|object| &object.settings).chain(build.volumes.iter().map(|volume| &volume.settings));
    let used: Vec<u32> = settings.filter_map(extruder).collect();
    (2..).filter(move |number| !used.contains(number))
}
