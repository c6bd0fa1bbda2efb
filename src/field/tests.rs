use super::*;
use crate::Silent;
use crate::surface::shapes;

fn directions(field: Field, surface: &Surface, keys: &[Anchored]) -> DirectionField {
    DirectionField::new(Some(surface), &DirectionSettings { keys: keys.to_vec(), ..DirectionSettings::of(field) })
}

/// The greatest angle, in degrees, between the lines of `directions` and those of `truth`.
fn worst_error(surface: &Surface, directions: &DirectionField, truth: impl Fn(&Site) -> Vec3) -> f32 {
    let error = |site: Site| {
        directions
            .at(Some(surface), &site)
            .dot(truth(&site).reject_from(site.normal).normalize())
            .abs()
            .min(1.0)
            .acos()
            .to_degrees()
    };
    (0..1000).map(|index| error(surface.probe(index, 1000))).fold(0.0, f32::max)
}

#[test]
fn curvature_wraps_round_a_cylinder_and_the_tube_of_a_torus() {
    let (cylinder, torus) = (shapes::cylinder(), shapes::torus());
    assert!(
        worst_error(&cylinder, &directions(Field::Curvature, &cylinder, &[]), |site| Vec3::Y.cross(site.position))
            < 5.0
    );
    assert!(
        worst_error(&torus, &directions(Field::Curvature, &torus, &[]), |site| Vec3::Y
            .cross(site.position)
            .cross(site.normal))
            < 5.0
    );
}

#[test]
fn the_smoothest_field_on_a_cylinder_is_straight_and_keys_turn_it() {
    let tube = shapes::cylinder();
    assert!(worst_error(&tube, &directions(Field::Smooth, &tube, &[]), |_| Vec3::Y) < 1.0);
    let key = Anchored { position: Vec3::Z * 0.3, radius: 0.1, factors: [None; 3], direction: Some(Vec3::X) };
    assert!(worst_error(&tube, &directions(Field::Keys, &tube, &[key]), |site| Vec3::Y.cross(site.position)) < 6.0);
    assert!(worst_error(&tube, &directions(Field::Around, &tube, &[]), |site| Vec3::Y.cross(site.position)) < 1.0);
}

#[test]
fn a_face_with_no_projection_takes_one_frame_from_a_neighbour() {
    let cube = shapes::cube();
    let up = directions(Field::Up, &cube, &[]);
    let on_top: Vec<Vec3> = (0..60)
        .map(|index| cube.probe(index, 60))
        .filter(|site| site.normal.y > 0.5)
        .map(|site| up.at(Some(&cube), &site))
        .collect();
    assert!(
        on_top.len() == 10
            && on_top.iter().all(|frame| frame.abs_diff_eq(on_top[0], 1e-5) && frame.abs().max_element() > 0.999)
    );
}

#[test]
fn a_field_of_lines_keeps_the_sign_that_it_is_given() {
    let torus = shapes::torus();
    let lines = directions(Field::Curvature, &torus, &[]);
    let (fields, site) = (Fields::even(Some(&torus), &lines, 1.0), torus.probe(5, 9));
    let up = fields.up(&site);
    assert!(fields.up(&Site { up: -up, ..site }).abs_diff_eq(-up, 1e-5));
}

#[test]
fn keys_fade_smoothly_and_spacing_follows_scale() {
    let key = Anchored {
        position: Vec3::ZERO,
        radius: 10.0,
        factors: [Some(0.5), Some(4.0), None],
        direction: Some(Vec3::X),
    };
    let fields = Fields { keys: vec![key], ..Fields::even(None, &DirectionField::Upright, 1.0) };
    let at = |x: f32| Site::on_page(Vec2::X * x);
    assert_eq!([0.0, 5.0, 10.0].map(|x| fields.at(&at(x)).scale), [0.5, 0.75, 1.0]);
    assert_eq!(fields.at(&at(0.0)).spacing_scale, 0.25);
    assert!(fields.up(&at(0.0)).x.abs() > 0.999 && fields.up(&at(10.0)) == Vec3::NEG_Y);
    let turned = Fields { turn: Vec2::Y, ..Fields::even(None, &DirectionField::Upright, 1.0) };
    assert_eq!(turned.up(&at(0.0)), Vec3::NEG_X, "a quarter turn anticlockwise takes up to the left");
}

#[test]
fn rays_find_cast_shadows_and_hollows() {
    let torus = shapes::torus();
    let darkness = |shadows: bool, occlusion: f32, place: Vec3| {
        let lamps = Lamps {
            directions: vec![Vec4::new(1.0, 0.0, 0.0, 1.0)],
            ambient: 0.0,
            shadows,
            occlusion,
            ..Default::default()
        };
        shade_of(&torus, lamps).darkness(&torus, &torus.nearest(place), Draws::All)
    };
    // The inside of the far half faces the lamp, but the near half stands in the way.
    assert!(darkness(false, 0.0, Vec3::X * -0.3) < 0.05 && darkness(true, 0.0, Vec3::X * -0.3) > 0.6);
    assert!(darkness(true, 1.0, Vec3::X) < 0.05);
    let groove = shapes::swept(16, |u, v| glam::DVec3::new(4.0 * (u - std::f64::consts::PI).abs(), v, u));
    let lamps = Lamps { ambient: 1.0, occlusion: 1.0, ..Default::default() };
    let shade = shade_of(&groove, lamps);
    let site = groove.nearest(Vec3::new(-0.7, 0.0, 0.02));
    assert_eq!(
        shade.darkness(&groove, &site, Draws::All) > 0.4,
        site.normal.x > 0.0,
        "only the inside of the groove is dark"
    );
}

#[test]
fn hatching_wraps_round_a_cylinder_and_is_straight_along_the_edges_of_a_cube() {
    let (cylinder, cube) = (shapes::cylinder(), shapes::cube());
    assert!(
        worst_error(&cylinder, &directions(Field::Hatching, &cylinder, &[]), |site| Vec3::Y.cross(site.position)) < 5.0
    );
    let field = directions(Field::Hatching, &cube, &[]);
    for site in (0..600).map(|index| cube.probe(index, 600)) {
        let first = cube.probe(site.face as usize, 12);
        let [here, there] = [site, first].map(|site| field.at(Some(&cube), &site));
        assert!(here.abs().max_element() > 0.999 && here.dot(there).abs() > 0.999, "{here} {there}");
    }
}

#[test]
fn hatching_is_not_led_by_bumps_that_are_small_beside_the_form() {
    let rough = shapes::swept(96, |u, v| {
        let radius = 1.0 + 0.012 * (19.0 * u).sin() * (17.0 * v).sin();
        glam::DVec3::new(radius * u.sin(), v / 2.0, radius * u.cos())
    });
    let field = directions(Field::Hatching, &rough, &[]);
    assert!(worst_error(&rough, &field, |site| Vec3::Y.cross(site.position)) < 12.0);
}

#[test]
fn a_frame_that_a_key_steers_at_every_step_keeps_its_length() {
    let key = Anchored {
        position: Vec3::ZERO,
        radius: 200.0,
        factors: [None; 3],
        direction: Some(Vec3::new(0.8, -0.6, 0.0)),
    };
    let fields = Fields { keys: vec![key], ..Fields::even(None, &DirectionField::Upright, 1.0) };
    let mut site = Site::on_page(Vec2::ZERO);
    for _ in 0..100 {
        site = Site { position: site.position + Vec3::X, up: fields.up(&site), ..site };
    }
    assert!((site.up.length() - 1.0).abs() < 1e-6, "{}", site.up);
}

fn shade_of(surface: &Surface, lamps: Lamps) -> Shade {
    let visibility = Visibility::of(surface, &lamps, &Silent).unwrap().map(Arc::new);
    Shade::new(
        lamps,
        vec![LitObject { surface: Some(Arc::new(surface.clone())), visibility, rooms: Vec::new(), group: 0 }],
    )
}
