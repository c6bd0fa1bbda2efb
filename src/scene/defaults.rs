//! The default of every setting. Scene files rely on these, so they are part of the format.

use super::relief::Relief;
use super::settings::{Camera, Export, Frames, Joining, Lamp, Layer, Model, Page, Plot, Print, Scene};

impl Default for Scene {
    fn default() -> Self {
        Self {
            seed: 1,
            backend: Default::default(),
            renderer: Default::default(),
            paper: None,
            arrangement: None,
            outputs: Vec::new(),
            model: None,
            objects: Vec::new(),
            page: None,
            section: None,
            sheet: None,
            line_unit: None,
            light: Default::default(),
            camera: Default::default(),
            print: Default::default(),
            export: Default::default(),
            relief: None,
            plot: None,
            frames: None,
            layers: Vec::new(),
            paint: Vec::new(),
        }
    }
}

impl Default for Model {
    fn default() -> Self {
        Self {
            source: "knot".into(),
            up: [0.0, 1.0, 0.0],
            auto_up: None,
            without: Vec::new(),
            row: None,
            shaded: false,
            colour: None,
            colour_tone: 0.0,
            texture: None,
            crease_angle: None,
            ground: false,
            outline: false,
            lines: None,
            detail: 1.0,
            hidden_lines: false,
            halo: 0.0,
            outline_colour: None,
            outline_sample: None,
            outline_width: 1.3,
            overshoot: 0.0,
            shadow_weight: 0.0,
            solid: None,
            solid_size: None,
        }
    }
}

impl Default for Page {
    fn default() -> Self {
        Self {
            size: None,
            region: None,
            edge: Default::default(),
            along: None,
            seamless: false,
            tone_map: None,
            zoom: 1.0,
        }
    }
}

impl Default for Lamp {
    fn default() -> Self {
        Self::towards([0.0, 1.0, 0.0])
    }
}

impl Default for Camera {
    fn default() -> Self {
        Self {
            azimuth: 45.0,
            elevation: 15.0,
            projection: Default::default(),
            zoom: 1.0,
            size: [1600, 1600],
            target: None,
            span: None,
            position: None,
            fov: None,
            roll: 0.0,
            shift: [0.0; 2],
        }
    }
}

impl Default for Print {
    fn default() -> Self {
        Self { dpi: 96.0, size: None, scale: None, unit: None, scale_bar: false, pen_width: None, outline_width: None }
    }
}

impl Default for Export {
    fn default() -> Self {
        Self { strokes: None, lift: None, marks_only: false, bake: None, bake_size: 2048, unwrap: false }
    }
}

impl Default for Relief {
    fn default() -> Self {
        Self {
            height: 0.5.into(),
            profile: Default::default(),
            margin: None,
            tolerance: None,
            flat_base: true,
            two_colour: false,
            follows_light: false,
            multi_colour: false,
            fade: None,
            overhang: None,
            through: false,
            strut: None,
        }
    }
}

impl Default for Plot {
    fn default() -> Self {
        Self { sheet: None, margin: 15.0, pen_width: 0.3 }
    }
}

impl Default for Frames {
    fn default() -> Self {
        Self { count: 36, turn: Default::default(), range: None }
    }
}

impl Default for Layer {
    fn default() -> Self {
        Self {
            sample: "stipple".into(),
            name: None,
            hidden: false,
            on: Default::default(),
            object: None,
            structure: None,
            wrap: None,
            group_distance: None,
            mask: None,
            background: None,
            crop: None,
            threshold: None,
            trace: false,
            gaps: Default::default(),
            overlap: 0.0,
            starts: Vec::new(),
            method: Default::default(),
            visibility: None,
            rings: None,
            patch: None,
            variation: 0.0,
            count: None,
            scale: None,
            spacing: None,
            pitch: None,
            draws: Default::default(),
            fade: 0.0,
            material: None,
            relief: None,
            profile: None,
            invert: false,
            density: 1.0,
            weight: 1.0,
            colour: None,
            tinted: false,
            pens: Vec::new(),
            field: Default::default(),
            angle: 0.0,
            calm: None,
            centre: None,
            axis: None,
            shade: Default::default(),
            tone_range: None,
            gamma: None,
            lightest: None,
            darkest: None,
            cover: None,
            only: Vec::new(),
            except: Vec::new(),
            keys: Vec::new(),
            maps: Vec::new(),
            paint: Vec::new(),
        }
    }
}

impl Default for Joining {
    fn default() -> Self {
        Self { distance: None, angle: 30.0 }
    }
}
