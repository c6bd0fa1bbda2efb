//! The flags that raise or carve the marks.

use clap::Args;
use engrain::{Error, Length, Profile, Result, Scene};

#[derive(Args)]
#[command(next_help_heading = "Relief (a LENGTH is in the model's units, or has its own: 0.6mm)")]
pub struct ReliefFlags {
    /// Raise the marks by this much, or carve them if it is negative, as one closed solid. A list gives each layer its own.
    /// `through` cuts the pattern right through the wall
    #[arg(long, value_name = "LENGTH,...", value_delimiter = ',', value_parser = depth, allow_hyphen_values = true)]
    relief: Vec<Depth>,
    /// The shape of their edges [default: grey for a height map or a quilt, and otherwise square]
    #[arg(long)]
    profile: Option<Profile>,
    /// Make dark high, where brightness is height
    #[arg(long)]
    invert: bool,
    /// With --relief through: the least width that is left between holes [default: 1.2mm]
    #[arg(long, value_name = "LENGTH")]
    strut: Option<Length>,
    /// Slope the undersides of marks, so that they lean from upright by no more than this
    #[arg(long, value_name = "DEGREES", num_args = 0..=1, default_missing_value = "45")]
    overhang: Option<f32>,
    /// Let the relief sink to nothing over this distance, towards the border of the faces that it is on
    #[arg(long, value_name = "LENGTH")]
    edge_fade: Option<Length>,
    /// Keep a bare strip this wide on each side of a sharp edge
    #[arg(long, value_name = "LENGTH")]
    edge_margin: Option<Length>,
    /// How far outlines may stray; more gives fewer triangles [default: 1/5000 of the model's diagonal]
    #[arg(long, value_name = "LENGTH")]
    tolerance: Option<Length>,
    /// Put marks on the face that the model stands on too
    #[arg(long)]
    textured_base: bool,
    /// Make the marks a second body in 3MF, OBJ and GLB: raised, or if carved, a flush inlay
    #[arg(long, alias = "two-color")]
    two_colour: bool,
    /// The same with a body, and an extruder, for each colour of each layer
    #[arg(long, alias = "multi-color")]
    multi_colour: bool,
}

#[derive(Clone, Copy)]
enum Depth {
    Of(Length),
    Through,
}

fn depth(text: &str) -> std::result::Result<Depth, String> {
    if text == "through" { Ok(Depth::Through) } else { text.parse().map(Depth::Of) }
}

impl ReliefFlags {
    /// `is_lit` is whether a flag has asked for shade.
    pub fn apply(&self, scene: &mut Scene, is_lit: bool) -> Result<()> {
        self.apply_heights(scene)?;
        let Some(relief) = &mut scene.relief else {
            let needing = [
                ("profile", self.profile.is_some()),
                ("invert", self.invert),
                ("strut", self.strut.is_some()),
                ("overhang", self.overhang.is_some()),
                ("edge-fade", self.edge_fade.is_some()),
                ("edge-margin", self.edge_margin.is_some()),
                ("tolerance", self.tolerance.is_some()),
                ("textured-base", self.textured_base),
                ("two-colour", self.two_colour),
                ("multi-colour", self.multi_colour),
            ];
            let stray = needing.into_iter().find(|&(_, is_given)| is_given);
            return stray.map_or(Ok(()), |(flag, _)| Err(Error::setting("relief", format!("is needed for --{flag}"))));
        };
        given!(self => relief; profile, tolerance, strut, overhang);
        for layer in &mut scene.layers {
            layer.invert |= self.invert;
            // Only a layer can insist on a square edge.
            if let Some(profile) = self.profile {
                layer.profile = (profile == Profile::Square).then_some(profile);
            }
        }
        relief.fade = self.edge_fade.or(relief.fade);
        relief.multi_colour |= self.multi_colour;
        relief.margin = self.edge_margin.or(relief.margin);
        relief.flat_base &= !self.textured_base;
        relief.two_colour |= self.two_colour;
        relief.follows_light |= is_lit;
        Ok(())
    }

    fn apply_heights(&self, scene: &mut Scene) -> Result<()> {
        let (given, layers) = (self.relief.len(), scene.layers.len());
        let length = |depth: &Depth| if let Depth::Of(length) = depth { Some(*length) } else { None };
        let Some(first) = self.relief.first().map(length) else { return Ok(()) };
        if given > 1 && given != layers {
            return Err(Error::setting("relief", format!("gives {given} heights for {layers} layers")));
        }
        if given > 1 && !self.relief.iter().all(|depth| length(depth).is_some()) {
            return Err(Error::setting("relief", "through is for all layers together, and cannot be in a list"));
        }
        let relief = scene.relief.get_or_insert_default();
        (relief.height, relief.through) = (first.unwrap_or(relief.height), first.is_none());
        for (number, layer) in scene.layers.iter_mut().enumerate() {
            layer.relief = self.relief.get(number).and_then(length).filter(|_| given > 1);
        }
        Ok(())
    }
}
