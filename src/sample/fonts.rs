//! The fonts in which a drawing's text is set.

/// Gives the fonts. It is called only if there is any text.
pub type Fonts = fn() -> usvg::fontdb::Database;

/// No fonts, so that text is skipped.
pub const NO_FONTS: Fonts = usvg::fontdb::Database::new;

/// Does `parse` with resolvers that have `fonts`.
pub fn resolving<T>(fonts: Fonts, image_href: usvg::ImageHrefResolver, parse: impl FnOnce(&usvg::Resolvers) -> T) -> T {
    parse(&usvg::Resolvers { image_href, font: &usvg::FontdbResolver::new(fonts) })
}
