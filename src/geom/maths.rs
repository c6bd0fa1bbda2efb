//! The transcendental functions, the same to the last bit on every system.
//!
//! The standard library's, and so glam's, come from the system. They differ in their last place from one to another, and
//! growth makes of that a different drawing. These are the `libm` crate's. `clippy.toml` keeps the others out.

use glam::{DVec2, Mat2, Quat, Vec2, Vec3};
use libm::Libm;

/// Declares the functions of one number, and those of two, by our name and by libm's.
macro_rules! real {
    ($($name:ident: $theirs:ident),*; $($binary:ident: $their_binary:ident),*) => {
        pub trait Real: Sized {
            $(fn $name(self) -> Self;)*
            $(fn $binary(self, other: Self) -> Self;)*
        }
        real!(@ f32; $($name: $theirs),*; $($binary: $their_binary),*);
        real!(@ f64; $($name: $theirs),*; $($binary: $their_binary),*);
    };
    (@ $float:ty; $($name:ident: $theirs:ident),*; $($binary:ident: $their_binary:ident),*) => {
        impl Real for $float {
            $(#[inline] fn $name(self) -> Self { Libm::<Self>::$theirs(self) })*
            $(#[inline] fn $binary(self, other: Self) -> Self { Libm::<Self>::$their_binary(self, other) })*
        }
    };
}

real! {
    sine: sin, cosine: cos, tangent: tan, arcsine: asin, arccosine: acos, exponential: exp, logarithm: log, logarithm_2: log2,
    logarithm_10: log10;
    arctangent: atan2, power: pow, hypotenuse: hypot
}

/// The unit vector at `angle` from x towards y.
#[inline]
pub fn direction(angle: f32) -> Vec2 {
    let (sine, cosine) = libm::sincosf(angle);
    Vec2::new(cosine, sine)
}

/// Seed `number` of a sunflower. Those up to any number cover a disc evenly, whose radius is the root of that.
pub fn sunflower(number: f32) -> Vec2 {
    const GOLDEN_ANGLE: f32 = 2.399_963;
    direction(number * GOLDEN_ANGLE) * number.sqrt()
}

pub fn rotation(angle: f32) -> Mat2 {
    let x = direction(angle);
    Mat2::from_cols(x, x.perp())
}

/// The rotation by `angle` about a unit `axis`.
pub fn rotation_about(axis: Vec3, angle: f32) -> Quat {
    let half = direction(angle / 2.0);
    Quat::from_vec4((axis * half.y).extend(half.x))
}

/// The shortest rotation from one unit vector to another.
pub fn rotation_between(from: Vec3, to: Vec3) -> Quat {
    /// Nearer to opposite than this, they have no one axis.
    const OPPOSITE: f32 = -1.0 + 2.0 * f32::EPSILON;
    match from.dot(to) {
        ..OPPOSITE => Quat::from_vec4(from.any_orthonormal_vector().extend(0.0)),
        cosine => Quat::from_vec4(from.cross(to).extend(1.0 + cosine).normalize()),
    }
}

/// The matrix of `turn`. A quarter turn is exact, or a flat base would not lie flat.
pub fn exact_matrix(turn: Quat) -> glam::DMat3 {
    let exact = |value: f64| if (value - value.round()).abs() < 1e-6 { value.round() } else { value };
    glam::DMat3::from_cols_array(&glam::DMat3::from_quat(turn.as_dquat().normalize()).to_cols_array().map(exact))
}

/// The unsigned angle between two vectors.
pub fn angle_between(a: Vec3, b: Vec3) -> f32 {
    a.cross(b).length().arctangent(a.dot(b))
}

/// Angles in the plane, from x towards y.
pub trait Planar<Angle> {
    fn angle(self) -> Angle;
    fn angle_up_to(self, other: Self) -> Angle;
}

macro_rules! planar {
    ($vector:ty, $float:ty) => {
        impl Planar<$float> for $vector {
            #[inline]
            fn angle(self) -> $float {
                self.y.arctangent(self.x)
            }

            #[inline]
            fn angle_up_to(self, other: Self) -> $float {
                self.perp_dot(other).arctangent(self.dot(other))
            }
        }
    };
}

planar!(Vec2, f32);
planar!(DVec2, f64);
