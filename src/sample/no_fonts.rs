//! Stands in for `fonts.rs` in WebAssembly, where text is always skipped.

pub type Fonts = fn();

pub const NO_FONTS: Fonts = || ();

pub fn resolving<T>(_: Fonts, image_href: usvg::ImageHrefResolver, parse: impl FnOnce(&usvg::Resolvers) -> T) -> T {
    parse(&usvg::Resolvers { image_href })
}
