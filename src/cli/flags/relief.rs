//! The flags that raise or carve the marks.

use clap::Args;
use engrain::{Error, Length, Profile, Result, Scene};

#[derive(Args)]
#[command(next_help_heading = "Relief (a LENGTH is in the model's units, or has its own: 0.6mm)")]
pub struct ReliefFlags {
    /// Raise the marks by this much, or carve them if it is negative, as one closed solid. A list gives each layer its own
    #[arg(long, value_name = "LENGTH,...", value_delimiter = ',', allow_hyphen_values = true)]
    relief: Vec<Length>,
    /// The shape of their edges [default: square]
    #[arg(long)]
    profile: Option<Profile>,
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
}

impl ReliefFlags {
    /// `is_lit` is whether a flag has asked for shade.
    pub fn apply(&self, scene: &mut Scene, is_lit: bool) -> Result<()> {
        if let Some(&first) = self.relief.first() {
            let (given, layers) = (self.relief.len(), scene.layers.len());
            if given > 1 && given != layers {
                return Err(Error::setting("relief", format!("gives {given} heights for {layers} layers")));
            }
            scene.relief.get_or_insert_default().height = first;
            for (number, layer) in scene.layers.iter_mut().enumerate() {
                layer.relief = self.relief.get(number).copied().filter(|_| given > 1);
            }
        }
        let Some(relief) = &mut scene.relief else {
            let has_length = self.edge_margin.or(self.tolerance).is_some();
            let cause = "is needed for --profile, --edge-margin, --tolerance, --textured-base and --two-colour";
            let is_meant = self.profile.is_some() || has_length || self.textured_base || self.two_colour;
            return if is_meant { Err(Error::setting("relief", cause)) } else { Ok(()) };
        };
        given!(self => relief; profile, tolerance);
        relief.margin = self.edge_margin.or(relief.margin);
        relief.flat_base &= !self.textured_base;
        relief.two_colour |= self.two_colour;
        relief.follows_light |= is_lit;
        Ok(())
    }
}
