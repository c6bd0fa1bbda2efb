//! What a 3MF says of its objects beyond their shape. It is kept so that a 3MF which is written can say the same.

use glam::DVec3;

/// A slicer's keys and values, such as `extruder` and `2`.
pub type Settings = Vec<(String, String)>;

/// Whose metadata a 3MF has.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Slicer {
    /// None: an object's parts are its components.
    #[default]
    Any,
    /// An object is one mesh, and its parts are runs of triangles.
    Prusa,
    /// Parts are components. OrcaSlicer writes the same.
    Bambu,
}

/// The objects on a slicer's plate.
#[derive(Clone, Debug, Default)]
pub struct Build {
    pub slicer: Slicer,
    pub objects: Vec<Object>,
    pub volumes: Vec<Volume>,
    /// For each of the model's labels, which of the volumes it is in.
    pub label_volumes: Vec<usize>,
    /// Its title, its designer, its licence and the like.
    pub metadata: Settings,
    /// The slicer's own settings, which hold the filaments: each file's name and bytes.
    pub files: Vec<(&'static str, Vec<u8>)>,
    /// Whether a slicer has painted colours, seams or supports on its triangles.
    pub is_painted: bool,
}

#[derive(Clone, Debug, Default)]
pub struct Object {
    pub name: String,
    pub settings: Settings,
}

/// One part of an object.
#[derive(Clone, Debug, Default)]
pub struct Volume {
    pub object: usize,
    pub name: String,
    pub settings: Settings,
    /// If it is not printed, but cuts, modifies or supports what is.
    pub helper: Option<Helper>,
}

#[derive(Clone, Debug)]
pub struct Helper {
    /// The word for it in the metadata of the build's slicer; or with none, its type of object.
    pub kind: String,
    /// In the model's coordinates.
    pub positions: Vec<DVec3>,
    pub triangles: Vec<[u32; 3]>,
}

impl Slicer {
    /// The file that describes its objects.
    pub fn config(self) -> Option<&'static str> {
        match self {
            Self::Any => None,
            Self::Prusa => Some("Metadata/Slic3r_PE_model.config"),
            Self::Bambu => Some("Metadata/model_settings.config"),
        }
    }

    /// Its word for a part that is printed.
    pub fn solid_kind(self) -> &'static str {
        match self {
            Self::Any => "model",
            Self::Prusa => "ModelPart",
            Self::Bambu => "normal_part",
        }
    }
}

impl Build {
    pub fn is_helper(&self, label: usize) -> bool {
        self.volumes[self.label_volumes[label]].helper.is_some()
    }

    /// Whether a slicer would cut any volume out of the rest.
    pub fn has_negative_volume(&self) -> bool {
        let mut helpers = self.volumes.iter().filter_map(|volume| volume.helper.as_ref());
        helpers.any(|helper| helper.kind.to_lowercase().starts_with("negative"))
    }
}
