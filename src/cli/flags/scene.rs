//! The flags for several objects, sections and sheets.

use std::path::PathBuf;

use clap::{Args, ValueEnum};
use engrain::{Aspect, Error, Leader, Object, Result, Scene, SectionFill, SectionPlane, SheetView};

use crate::cli::parse;

#[derive(Args)]
#[command(next_help_heading = "Objects, sections and sheets")]
pub struct SceneFlags {
    /// For each model in turn, any of place=X,Y,Z :turn=DEGREES :size=LENGTH :up=AXIS :unit=UNIT :on=ground|NAME :name=NAME :style=STYLE :sample=S :colour=COLOUR :outline-colour=COLOUR. With parts=NAME,... it is for those parts of the first model. Repeats
    #[arg(long, value_name = "SETTINGS", value_parser = parse::object)]
    object: Vec<Object>,
    /// Stand the models side by side [default: if they would pass through each other]
    #[arg(long, value_name = "yes|no", num_args = 0..=1, default_missing_value = "yes", value_parser = clap::builder::BoolishValueParser::new(), hide_possible_values = true)]
    row: Option<bool>,
    /// Take away the side of a plane that this normal points to. OFFSET is from the origin [default: through the middle]. Twice makes a quarter cut
    #[arg(long, value_name = "X,Y,Z[:OFFSET]", value_parser = parse::plane, allow_hyphen_values = true)]
    section: Vec<SectionPlane>,
    /// What fills the cut: lines, solid, none, or a sample [default: lines]
    #[arg(long, value_name = "FILL")]
    section_fill: Option<PathBuf>,
    /// Put these views on one sheet, lined up and at one scale [default paper: A4 at 300 dpi]
    #[arg(long, value_name = "VIEW,...", value_delimiter = ',')]
    views: Vec<Aspect>,
    /// Lay the views out in first angle [default: third angle]
    #[arg(long)]
    first_angle: bool,
    /// The words at the head of the sheet
    #[arg(long, value_name = "TEXT")]
    title: Option<String>,
    /// Point at this place on the model, with a number or with TEXT. Repeats
    #[arg(long, value_name = "X,Y,Z[:TEXT]", value_parser = parse::leader, allow_hyphen_values = true)]
    leader: Vec<Leader>,
}

impl SceneFlags {
    /// Gives whether they have made `scene` a sheet.
    pub fn apply(&self, scene: &mut Scene) -> Result<bool> {
        let (parts, wholes): (Vec<_>, Vec<_>) =
            self.object.iter().cloned().partition(|object| !object.parts.is_empty());
        if scene.objects.is_empty() && !wholes.is_empty() {
            scene.objects.push(Object::default());
        }
        if wholes.len() > scene.objects.len() {
            return Err(Error::setting(
                "object",
                format!("is given {} times, for {} models", wholes.len(), scene.objects.len()),
            ));
        }
        for (object, given) in scene.objects.iter_mut().zip(wholes) {
            given!(given => object; name, up, unit, size, place, on, style, sample, colour, outline_colour);
            object.turn += given.turn;
        }
        scene.objects.extend(parts);
        scene.model.iter_mut().for_each(|model| model.row = self.row.or(model.row));

        if !self.section.is_empty() {
            scene.section.get_or_insert_default().planes = self.section.clone();
        }
        let was_sheet = scene.sheet.is_some();
        if !self.views.is_empty() || self.title.is_some() || !self.leader.is_empty() {
            let sheet = scene.sheet.get_or_insert_default();
            if !self.views.is_empty() {
                sheet.views = self.views.iter().copied().map(SheetView::from).collect();
            }
            given!(self => sheet; title);
            sheet.leaders.extend(self.leader.iter().cloned());
        }
        if self.first_angle {
            scene.sheet.as_mut().ok_or_else(|| Error::setting("first-angle", "needs --views"))?.first_angle = true;
        }
        if let Some(fill) = &self.section_fill {
            let is_cut = |view: &SheetView| {
                matches!(view.show, Aspect::Section | Aspect::HalfSection) || !view.section.is_empty()
            };
            if scene.section.is_none() && !scene.sheet.iter().any(|sheet| sheet.views.iter().any(is_cut)) {
                return Err(Error::setting("section-fill", "needs --section, or a section among the --views"));
            }
            let (section, named) =
                (scene.section.get_or_insert_default(), SectionFill::from_str(&fill.to_string_lossy(), true).ok());
            (section.fill, section.sample) = (named.unwrap_or_default(), named.is_none().then(|| fill.clone()));
        }
        Ok(scene.sheet.is_some() && !was_sheet)
    }
}
