//! Sections, and sheets of several views.

use std::path::PathBuf;

use serde::{Deserialize, Serialize};

/// Takes part of the model away in pictures and drawings, and shows the faces of the cut.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields, rename_all = "kebab-case")]
#[non_exhaustive]
pub struct Section {
    /// What is beyond them all is taken away, so two make a quarter cut.
    pub planes: Vec<SectionPlane>,
    /// How the faces of the cut are filled.
    pub fill: SectionFill,
    /// A sample to fill them with instead.
    pub sample: Option<PathBuf>,
}

/// A cutting plane.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct SectionPlane {
    /// Towards the side that is taken away.
    pub normal: [f64; 3],
    /// How far it is from the origin along that, in model units. By default it goes through the middle of the model.
    pub offset: Option<f64>,
}

/// How the faces of a cut are filled.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum SectionFill {
    /// Even lines, at another angle on each solid.
    #[default]
    Lines,
    /// The colour of the outline.
    #[serde(alias = "black")]
    #[cfg_attr(feature = "cli", value(alias = "black"))]
    Solid,
    /// Nothing.
    None,
}

/// Views of the model at one scale on one piece of paper, with words. The paper is the camera's picture.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields, rename_all = "kebab-case")]
#[non_exhaustive]
pub struct Sheet {
    /// The words at its head.
    pub title: Option<String>,
    /// Whether each view is across the front from the side that it shows. Otherwise it is on that side, as in third angle.
    pub first_angle: bool,
    /// With none, it has the view of the camera.
    pub views: Vec<SheetView>,
    /// Numbers that point at places on the model.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub leaders: Vec<Leader>,
}

/// What a view on a sheet shows.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Aspect {
    /// From an azimuth of 0.
    #[default]
    Front,
    /// From above.
    Top,
    /// From an azimuth of 90.
    Right,
    /// From an azimuth of 180.
    Back,
    /// From an azimuth of 270.
    Left,
    /// From below.
    Bottom,
    /// From the camera's azimuth and elevation.
    ThreeQuarter,
    /// Square on to the section, or else to a cut through the middle.
    Section,
    /// The left half of that, with the right half from outside, as pots are shown.
    HalfSection,
    /// Just as the camera sees it, which need not be to scale.
    Camera,
    /// From the corner nearest to the camera, with all three axes at one scale.
    #[cfg_attr(feature = "cli", value(alias = "iso"))]
    Isometric,
}

/// One view on a sheet.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields, rename_all = "kebab-case")]
#[non_exhaustive]
pub struct SheetView {
    /// What it shows.
    pub show: Aspect,
    /// In place of the azimuth of that.
    pub azimuth: Option<f32>,
    /// In place of its elevation.
    pub elevation: Option<f32>,
    /// Planes that cut this view alone.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub section: Vec<SectionPlane>,
    /// Its middle, in millimetres from the top left. By default it is lined up with the others.
    pub at: Option<[f32; 2]>,
    /// The words under it. By default, among several views, the name of what it shows.
    pub caption: Option<String>,
}

/// A line from a number or some words to a place on the model.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Leader {
    /// The place.
    pub at: [f64; 3],
    /// By default its number, counted from 1.
    pub text: Option<String>,
    /// The view that it is in, counted from 1. By default, the one that shows the place best.
    pub view: Option<usize>,
}

impl SectionPlane {
    /// A plane through the middle of the model.
    pub fn facing(normal: [f64; 3]) -> Self {
        Self { normal, offset: None }
    }
}

impl From<Aspect> for SheetView {
    fn from(show: Aspect) -> Self {
        Self { show, ..Default::default() }
    }
}

impl Aspect {
    pub(crate) fn is_cut(self) -> bool {
        matches!(self, Self::Section | Self::HalfSection)
    }
}

impl Sheet {
    /// Pixels to the inch, unless the scene says. A view is a small part of the paper, and must still be crisp.
    pub const DPI: f32 = 300.0;

    /// What each leader says.
    pub(crate) fn leader_texts(&self) -> impl Iterator<Item = String> {
        (1..).zip(&self.leaders).map(|(number, leader)| leader.text.clone().unwrap_or_else(|| number.to_string()))
    }

    /// Its title, its captions and the words of its leaders, as far as they were given.
    pub(crate) fn words(&self) -> impl Iterator<Item = &String> {
        let captions = self.views.iter().filter_map(|view| view.caption.as_ref());
        self.title.iter().chain(captions).chain(self.leaders.iter().filter_map(|leader| leader.text.as_ref()))
    }
}
