//! A page, drawn as large as a window shows it.

use crate::error::{Error, Result};
use crate::observer::Silent;
use crate::pipeline::{Artwork, Picture};
use crate::render;
use crate::scene::Scene;

/// An artwork on a page, with the scene that it was grown from.
pub struct PageView {
    artwork: Artwork,
    scene: Scene,
}

fn is_no_page() -> Error {
    Error::setting("page", "is needed; this scene is of a model")
}

impl PageView {
    /// Fails for a model.
    pub fn of(artwork: Artwork, scene: Scene) -> Result<Self> {
        artwork.substrate.page().ok_or_else(is_no_page)?;
        Ok(Self { artwork, scene })
    }

    /// What was grown.
    pub fn artwork(&self) -> &Artwork {
        &self.artwork
    }

    /// In CSS pixels, whether the scene gave it or a file did.
    pub fn size(&self) -> [f32; 2] {
        self.artwork.substrate.size().into()
    }

    /// A picture whose longer side has this many `pixels`. If the scene is plotted, it is of what the pen would draw.
    pub fn picture(&self, pixels: u32) -> Result<Picture> {
        let page = self.artwork.substrate.page().ok_or_else(is_no_page)?;
        let zoom = pixels as f32 / page.size.max_element();
        Ok(Picture::drawn(match &self.scene.plot {
            Some(plot) => {
                let drawing = self.artwork.draw(&self.scene, &Silent)?;
                render::page::draw(&drawing.plotted(plot).drawing(), zoom)
            }
            None => self.artwork.page_picture(&self.scene, page, zoom),
        }))
    }
}
