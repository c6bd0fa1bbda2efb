//! Edits to the section and to the sheet of views.

use engrain::interactive::camera_axes;
use engrain::{Aspect, Leader, Print, Scene, Section, SectionPlane, Sheet};
use glam::{DVec3, Vec3};

use super::lamp;

/// A plane across the axis that most faces the camera, of those that the section does not cut yet.
pub fn next_plane(scene: &Scene) -> SectionPlane {
    let towards_eye = Vec3::from(camera_axes(scene)[2]).as_dvec3();
    let planes = scene.section.iter().flat_map(|section| &section.planes);
    let is_free = |axis: &DVec3| planes.clone().all(|plane| DVec3::from(plane.normal).cross(*axis) != DVec3::ZERO);
    let axes = DVec3::AXES.into_iter().flat_map(|axis| [axis, DVec3::ZERO - axis]).filter(is_free);
    let nearest = axes.max_by(|a, b| a.dot(towards_eye).total_cmp(&b.dot(towards_eye)));
    SectionPlane::facing(nearest.unwrap_or(towards_eye).into())
}

pub fn is_cut(scene: &Scene) -> bool {
    scene.section.as_ref().is_some_and(|section| !section.planes.is_empty())
}

/// Its fill stays, since a view on a sheet may have a cut of its own.
pub fn toggle_section(scene: &mut Scene) {
    let planes = if is_cut(scene) { Vec::new() } else { vec![next_plane(scene)] };
    scene.section.get_or_insert_default().planes = planes;
    scene.section.take_if(|section| *section == Section::default());
}

pub fn toggle_sheet(scene: &mut Scene) {
    if scene.sheet.take().is_some() {
        let blank = Scene::default();
        (scene.camera.size, scene.print.size, scene.print.dpi) = (blank.camera.size, None, blank.print.dpi);
        scene.print.scale_bar = false;
        scene.fit_to_sheet();
        return lamp::pin(scene);
    }
    let views = [Aspect::Front, Aspect::Top, Aspect::Right, Aspect::ThreeQuarter].map(Into::into).into();
    (scene.sheet, scene.frames) = (Some(Sheet { views, ..Default::default() }), None);
    // Without a lamp of its own, each view is lit from its upper left.
    scene.light.lamps.take_if(|lamps| lamps.len() == 1);
    if scene.print.dpi == Print::default().dpi {
        scene.print.dpi = Sheet::DPI;
    }
    scene.fit_to_sheet();
}

pub fn add_leader(scene: &mut Scene, place: DVec3) {
    let leader = Leader { at: place.into(), ..Default::default() };
    scene.sheet.get_or_insert_default().leaders.push(leader);
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_section_opens_the_side_that_faces_the_camera_and_a_second_plane_cuts_a_quarter() {
        let mut scene = Scene { model: Some(Default::default()), ..Default::default() };
        (scene.camera.azimuth, scene.camera.elevation) = (250.0, 5.0);
        toggle_section(&mut scene);
        assert_eq!(scene.section.as_ref().unwrap().planes, [SectionPlane::facing([-1.0, 0.0, 0.0])]);
        assert_eq!(next_plane(&scene), SectionPlane::facing([0.0, 0.0, -1.0]));
        toggle_section(&mut scene);
        assert_eq!(scene.section, None);
    }

    #[test]
    fn a_sheet_that_is_turned_off_leaves_the_picture_as_it_was() {
        let mut scene = Scene { model: Some(Default::default()), ..Default::default() };
        lamp::pin(&mut scene);
        let before = scene.clone();
        toggle_sheet(&mut scene);
        assert_eq!((scene.camera.size, &scene.light.lamps), ([3508, 2480], &None));
        toggle_sheet(&mut scene);
        assert_eq!(scene, before);
    }
}
