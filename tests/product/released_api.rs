//! A program written against the first release, using every public item. It may be added to, and never changed:
//! if it stops compiling, users' programs have too.

use std::fmt::{Debug, Display};
use std::hash::Hash;
use std::path::{Path, PathBuf};
use std::sync::Mutex;

use clap::ValueEnum;
use engrain::{
    Artwork, Backend, Camera, Colour, Edge, Error, Export, Field, Flow, Frames, Gaps, Joining, Key, Lamp, Layer, Light,
    Likeness, Map, Method, Model, Observer, Operator, Page, Plot, Projection, Quantity, Report, Scene, Seconds,
    Shading, Silent, Solid, Stats, Strokes, Studio, Turn,
};
use serde::Serialize;
use serde::de::DeserializeOwned;

use crate::desk::{Desk, svg};

/// The auto traits that every released type but `Artwork` and `Studio` has.
trait Plain: Send + Sync + Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + Debug + 'static {}
impl<T: Send + Sync + Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + Debug + 'static> Plain for T {}

/// Checks that `variants` are spelt `names` in scene files and as flags, and that each has its traits.
fn choice<T: Plain + Copy + Eq + Serialize + DeserializeOwned + ValueEnum>(variants: &[T], names: &str) {
    assert_eq!(variants.len(), names.split(' ').count());
    for (variant, name) in variants.iter().zip(names.split(' ')) {
        assert_eq!(serde_json::to_value(variant).unwrap(), name);
        assert_eq!(serde_json::from_value::<T>(name.into()).unwrap(), *variant);
        assert_eq!(T::from_str(name, false), Ok(*variant));
    }
}

/// Checks that `value` has the traits of a group of settings, and survives being stored.
fn settings<T: Plain + Clone + Default + PartialEq + Serialize + DeserializeOwned>(value: T) -> T {
    assert_ne!(value, T::default());
    assert_eq!(serde_json::from_value::<T>(serde_json::to_value(&value).unwrap()).unwrap(), value);
    value
}

fn copied<T: Copy>(value: T) -> T {
    value
}

/// The keys of a JSON object, which must include each of `released`.
fn assert_keys(value: &impl Serialize, released: &str) {
    let value = serde_json::to_value(value).unwrap();
    for key in released.split(' ') {
        assert!(value.get(key).is_some(), "{key} in {value}");
    }
}

#[test]
fn choices_keep_their_variants_names_and_defaults() {
    choice(&[Backend::Auto, Backend::Gpu, Backend::Cpu], "auto gpu cpu");
    choice(&[Edge::Inside, Edge::Cut], "inside cut");
    choice(
        &[Field::Up, Field::Smooth, Field::Curvature, Field::Around, Field::Radial, Field::Keys],
        "up smooth curvature around radial keys",
    );
    choice(
        &[Flow::None, Flow::Circular, Flow::Oval, Flow::Slanted, Flow::Zigzag, Flow::Keys],
        "none circular oval slanted zigzag keys",
    );
    assert_eq!(Flow::from_str("slanted-3d", false), Ok(Flow::Slanted3d));
    assert_eq!(serde_json::to_value(Flow::Slanted3d).unwrap(), "slanted3d");
    choice(&[Gaps::Sample, Gaps::Colour], "sample colour");
    choice(&[Method::Grow, Method::Classic, Method::Lloyd], "grow classic lloyd");
    choice(&[Projection::Perspective, Projection::Orthographic], "perspective orthographic");
    choice(&[Quantity::Scale, Quantity::Density, Quantity::Weight], "scale density weight");
    choice(&[Shading::Spacing, Shading::Weight, Shading::Thin], "spacing weight thin");
    choice(&[Strokes::Lines, Strokes::Ribbons, Strokes::Tubes], "lines ribbons tubes");
    choice(&[Turn::Camera, Turn::Light], "camera light");
    assert_eq!(Projection::from_str("ortho", false), Ok(Projection::Orthographic));
    assert_eq!((Backend::Auto, Edge::Inside, Field::Up, Flow::None, Gaps::Sample), Default::default());
    assert_eq!(
        (Method::Grow, Projection::Perspective, Quantity::Scale, Shading::Spacing, Turn::Camera),
        Default::default()
    );
}

#[test]
fn built_ins_keep_their_names() {
    fn includes(names: impl Iterator<Item = &'static str>, released: &str) {
        let names: Vec<&str> = names.collect();
        assert!(released.split(' ').all(|name| names.contains(&name)), "{names:?}");
    }
    includes(engrain::built_in_models(), "cat knot shell vase");
    includes(engrain::built_in_samples(), "stipple hatch cross-hatch scales leaves confetti pebbles tufts lattice");
    includes(engrain::built_in_samples(), "ruled waves grain bricks crackle stitches spots");
    includes(engrain::built_in_solids(), "wood particles brick strata");
    includes(engrain::built_in_styles(), "stipple hatch cross-hatch engraving");
}

#[test]
fn colours_parse_print_and_compare() {
    fn traits<T: Plain + Copy + Ord + Hash + Display + Serialize + DeserializeOwned>(colour: T) -> String {
        colour.to_string()
    }
    let navy: Result<Colour, String> = "navy".parse();
    let Colour(channels): Colour = navy.unwrap();
    assert_eq!(channels, [0, 0, 128, 255]);
    assert_eq!([Colour::BLACK, Colour::WHITE, Colour::TRANSPARENT].map(traits), ["#000000", "#ffffff", "transparent"]);
    assert_eq!(Colour::try_from(String::from(Colour([1, 2, 3, 4]))), Ok(Colour([1, 2, 3, 4])));
}

fn every_layer_setting() -> Layer {
    let mut key = Key::default();
    key.at = vec![0.0_f64, 1.0, 0.0];
    key.radius = 0.5_f64;
    (key.scale, key.density, key.weight) = (Some(0.5_f32), Some(2.0_f32), Some(1.5_f32));
    key.direction = Some(vec![1.0_f64, 0.0, 0.0]);
    let red = Colour([255, 0, 0, 255]);
    key.operators = vec![Operator::Dilate, Operator::Erode, Operator::Open, Operator::Close];
    key.operators.extend([Operator::Expand(red), copied(Operator::Contract(red))]);

    let mut map = Map::default();
    (map.controls, map.source, map.range) = (Quantity::Weight, PathBuf::from("map.png"), [0.5_f32, 1.0]);

    let mut layer = Layer::of("hatch");
    assert_eq!(layer.sample, PathBuf::from("hatch"));
    (layer.wrap, layer.group_distance) = (Some(true), Some(1.0_f32));
    (layer.mask, layer.background) = (Some(PathBuf::from("mask.png")), Some(red));
    (layer.trace, layer.gaps, layer.overlap) = (true, Gaps::Colour, 0.5_f32);
    (layer.starts, layer.method) = (vec![vec![0.0_f64; 3]], Method::Lloyd);
    (layer.visibility, layer.patch, layer.variation) = (Some(9.0_f32), Some(9.0_f32), 0.5_f32);
    (layer.count, layer.scale) = (Some(9_u64), Some(0.5_f64));
    (layer.density, layer.weight, layer.colour) = (2.0_f32, 2.0_f32, Some(red));
    (layer.field, layer.angle) = (Field::Radial, 30.0_f32);
    (layer.centre, layer.axis) = (Some(vec![0.0_f64; 3]), Some([0.0_f64, 0.0, 1.0]));
    (layer.shade, layer.tone_range) = (Shading::Thin, Some([0.25_f32, 0.75]));
    (layer.gamma, layer.lightest, layer.darkest) = (Some(2.0_f32), Some(0.5_f32), Some(2.0_f32));
    (layer.only, layer.keys, layer.maps) = (vec![String::from("belly")], vec![settings(key)], vec![settings(map)]);
    settings(layer)
}

#[test]
fn every_setting_keeps_its_name_and_type() {
    let mut model = Model::default();
    (model.source, model.up) = (PathBuf::from("cat"), [0.0_f64, 0.0, 1.0]);
    (model.shaded, model.outline, model.outline_width) = (true, true, 2.0_f32);
    (model.solid, model.solid_size) = (Some(PathBuf::from("wood")), Some(2.0_f64));

    let mut page = Page::default();
    (page.size, page.region, page.edge) = (Some([9.0_f32; 2]), Some(PathBuf::from("r.svg")), Edge::Cut);
    (page.along, page.seamless) = (Some(PathBuf::from("p.svg")), true);
    (page.tone_map, page.zoom) = (Some(PathBuf::from("t.png")), 2.0_f32);

    let mut lamp = Lamp::towards([1.0_f64, 0.0, 0.0]);
    assert_eq!(lamp.direction, [1.0, 0.0, 0.0]);
    lamp.strength = 0.5_f32;
    let mut light = Light::default();
    (light.ambient, light.shadows, light.occlusion) = (0.5_f32, true, 1.0_f32);
    light.lamps = Some(vec![copied(settings(lamp))]);

    let mut camera = Camera::default();
    (camera.azimuth, camera.elevation, camera.projection) = (1.0_f32, 2.0_f32, Projection::Orthographic);
    (camera.zoom, camera.size, camera.target, camera.span) = (2.0_f32, [9_u32; 2], Some([0.0_f64; 3]), Some(1.0_f64));

    let mut export = Export::default();
    (export.strokes, export.lift, export.marks_only) = (Some(Strokes::Tubes), Some(0.5_f64), true);
    (export.bake, export.bake_size) = (Some(PathBuf::from("b.png")), 64_u32);

    let mut plot = Plot::default();
    (plot.sheet, plot.margin, plot.pen_width) = (Some([99.0_f32; 2]), 5.0_f32, 0.5_f32);

    let mut frames = Frames::default();
    (frames.count, frames.turn, frames.range) = (4_u32, Turn::Light, Some([1_u32, 2]));

    let mut scene = Scene::default();
    (scene.seed, scene.backend, scene.renderer, scene.paper) = (2_u64, Backend::Cpu, Backend::Cpu, Some(Colour::BLACK));
    (scene.arrangement, scene.outputs) = (Some(PathBuf::from("a.json")), vec![PathBuf::from("a.png")]);
    (scene.model, scene.page, scene.light) = (Some(settings(model)), Some(settings(page)), settings(light));
    (scene.camera, scene.export) = (copied(settings(camera)), settings(export));
    (scene.plot, scene.frames) = (Some(copied(settings(plot))), Some(copied(settings(frames))));
    scene.layers = vec![every_layer_setting()];
    let inputs: Vec<PathBuf> = settings(scene).inputs();
    let names = ["cat", "wood", "r.svg", "p.svg", "t.png", "map.png", "hatch", "mask.png", "a.json"];
    assert_eq!(inputs, names.map(PathBuf::from));
}

#[derive(Default)]
struct Listener {
    heard: Mutex<Vec<String>>,
    impatient: bool,
}

impl Observer for Listener {
    fn progress(&self, stage: &str, _fraction: f32) {
        self.heard.lock().unwrap().push(stage.into());
    }

    fn notice(&self, message: &str) {
        self.heard.lock().unwrap().push(message.into());
    }

    fn cancelled(&self) -> bool {
        self.impatient
    }
}

#[test]
fn scenes_run_save_and_open_and_a_studio_grows_them() -> engrain::Result<()> {
    fn shared<T: Send + Sync + Unpin + 'static>(value: T) -> T {
        value
    }
    fn figures<T: Plain + Clone + Default + Serialize>(value: T) -> T {
        value
    }
    let (desk, listener) = (Desk::new(), Listener::default());
    let mut scene = Scene::on_model("vase", "stipple");
    scene.apply_style("stipple")?;
    scene.layers[0].count = Some(300);
    scene.outputs.push(desk.path("a.svg"));
    scene.check()?;
    scene.check_outputs()?;
    scene.save(desk.path("scene.toml"))?;
    let stats: Stats = figures(engrain::run(&Scene::open(desk.path("scene.toml"))?, &listener)?);
    assert!(listener.heard.lock().unwrap().iter().any(|stage| stage == "growing"));

    let (elements, batches, round_trips): (usize, usize, usize) = (stats.elements, stats.batches, stats.round_trips);
    assert!(elements > 100 && batches > 0 && round_trips == 0 && stats.backend == Backend::Cpu);
    let seconds: Seconds = copied(figures(stats.seconds));
    let stages: [f64; 5] = [seconds.load, seconds.analyse, seconds.grow, seconds.drape, seconds.write];
    assert!(stages.iter().all(|&stage| stage > 0.0), "{stages:?}");
    assert_keys(&stats, "elements backend batches round_trips seconds");
    assert_keys(&seconds, "load analyse grow drape write");

    let by_run = desk.bytes("a.svg");
    for mut studio in [Studio::new(), shared(Studio::default())] {
        let artwork: Artwork = shared(studio.grow(&scene, &observer::<Silent>())?);
        let grown: &Stats = artwork.stats();
        assert_eq!((grown.elements, artwork.write(&scene, &Silent)?.elements), (elements, elements));
        assert_eq!(desk.bytes("a.svg"), by_run);
    }
    Ok(())
}

fn observer<T: Plain + Copy + Default + Observer>() -> T {
    T::default()
}

#[test]
fn errors_keep_their_variants_and_fields() {
    fn message<T: Plain + std::error::Error>(error: &T) -> String {
        error.to_string()
    }
    let about_file = Error::file("a.obj", "is odd");
    assert_eq!(message(&about_file), "a.obj: is odd");
    let Error::File { file, line, cause, .. } = about_file else { panic!() };
    assert_eq!((file, line, cause), (PathBuf::from("a.obj"), None::<usize>, String::from("is odd")));
    let Error::Setting { name, cause, .. } = Error::setting("seed", 7) else { panic!() };
    let name: &'static str = name;
    assert_eq!((name, cause), ("seed", String::from("7")));
    assert_eq!(message(&Error::Device("lost".into())), "graphics device: lost");
    let impatient = Listener { impatient: true, ..Default::default() };
    assert!(matches!(engrain::run(&Scene::on_page([99.0; 2], "stipple"), &impatient), Err(Error::Cancelled)));
}

#[test]
fn inspect_score_and_join_keep_their_arguments_and_keys() -> engrain::Result<()> {
    fn printed<T: Plain + Clone + Display + Serialize>(value: &T) -> String {
        value.to_string()
    }
    let desk = Desk::new();
    let picture: Option<&Path> = Some(&desk.path("groups.svg"));
    let sample: Report = engrain::inspect(&Layer::of("stipple"), picture, &Silent)?;
    assert!(printed(&sample).contains("300") && desk.path("groups.svg").exists());
    assert_keys(&sample, "kind size paper tile drawn_area order lines marks elements variants cut_motifs");
    assert_keys(&sample, "group_distance spacing coverage visibility patch groups");
    let group = serde_json::to_value(&sample).unwrap()["groups"][0].take();
    assert_keys(&group, "elements colour area elongation orientation crossings distances clearances");
    let model = engrain::inspect(&Layer::of("vase"), None, &Silent)?;
    assert_keys(&model, "kind triangles vertices area bounds parts border_edges uvs vertex_colours names repairs");

    desk.run("fill -s stipple --size 200 -o grown.svg");
    let found: Likeness = copied(engrain::score("stipple", desk.path("grown.svg"), &Silent)?);
    let errors: [f32; 5] = [found.density, found.pair_correlation, found.gaps, found.collisions, found.repetition];
    assert!(found.score > 0.5_f32 && errors.iter().all(|&error| error < 0.5) && printed(&found).contains("score"));
    assert_keys(&found, "score density pair_correlation gaps collisions repetition");

    fn options<T: Plain + Copy + Default + PartialEq>(value: T) -> T {
        value
    }
    let mut joining = Joining::default();
    (joining.distance, joining.angle) = (Some(5.0_f32), 20.0_f32);
    desk.put("in.svg", svg(99.0, 99.0, r#"<path d="M9 9h30M42 9h30" stroke="red"/>"#));
    let joints: usize = engrain::join(desk.path("in.svg"), desk.path("out.svg"), options(joining), &Silent)?;
    assert_eq!(joints, 1);
    Ok(())
}

#[test]
fn a_solid_keeps_its_settings() -> engrain::Result<()> {
    fn job<T: Plain + Clone + PartialEq>(value: T) -> T {
        value
    }
    let desk = Desk::new();
    let mut solid = Solid::of("strata", 8_u32);
    assert_eq!((&solid.exemplar, solid.size), (&PathBuf::from("strata"), 8));
    (solid.wrap, solid.field, solid.angle, solid.keys) = (Some(true), Flow::Slanted, 20.0_f32, Vec::<Key>::new());
    (solid.seamless, solid.jitter, solid.corrections) = (false, 0.25_f32, 1_u32);
    (solid.seed, solid.backend, solid.outputs) = (2_u64, Backend::Cpu, vec![desk.path("a.nrrd")]);
    assert_eq!(job(solid).run(&Silent)?.elements, 512);
    assert!(desk.bytes("a.nrrd").starts_with(b"NRRD"));
    Ok(())
}

#[test]
fn every_command_keeps_its_flags() {
    let desk = Desk::new();
    for line in include_str!("../fixtures/v1/flags.txt").lines() {
        let (command, flags) = line.split_once(": ").unwrap();
        let help = desk.run(&format!("{command} --help"));
        let listed: Vec<&str> = help.split([' ', ',', '\n']).collect();
        for flag in flags.split(' ') {
            assert!(listed.contains(&flag), "{command} {flag}");
        }
    }
}
