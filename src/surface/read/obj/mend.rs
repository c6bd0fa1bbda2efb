//! Rewords the lines of an OBJ file that tobj would refuse or misread, and says what is wrong with those that are.

use std::borrow::Cow;

use crate::error::quoted;
use crate::surface::read::soup::plain_number;

/// Which lines are looked at closely.
#[derive(Clone, Copy, PartialEq)]
pub enum Care {
    /// Those that tobj might take without complaint and get wrong.
    WhereNeeded,
    Everywhere,
}

/// The statements that faces refer to, in the order of a corner's indices.
const LISTS: [&str; 3] = ["v", "vt", "vn"];

pub struct Mender {
    care: Care,
    /// How many of each of the lists there are in the file, and have been so far.
    totals: [usize; 3],
    counts: [usize; 3],
    /// tobj needs a colour on every vertex or on none.
    is_coloured: bool,
    /// ZBrush's colours, which it writes in comments: a mask, red, green and blue for each vertex in turn.
    polypaint: Vec<[u8; 4]>,
}

fn without_comment(text: &str) -> &str {
    text.split('#').next().unwrap_or_default()
}

impl Mender {
    pub fn new(care: Care) -> Self {
        Self { care, totals: [0; 3], counts: [0; 3], is_coloured: false, polypaint: Vec::new() }
    }

    /// Notes a statement. All are surveyed before any is mended.
    pub fn survey(&mut self, (keyword, rest): (&str, &str)) {
        if let Some(list) = LISTS.iter().position(|&name| name == keyword) {
            self.totals[list] += 1;
            self.is_coloured |= list == 0 && without_comment(rest).split_ascii_whitespace().nth(5).is_some();
        } else if keyword == "#MRGB" {
            let colour = |digits: &[u8]| u32::from_str_radix(str::from_utf8(digits).ok()?, 16).ok();
            let colours = rest.trim().as_bytes().chunks_exact(8).map_while(colour);
            self.polypaint.extend(colours.map(u32::to_be_bytes));
            self.is_coloured = true;
        }
    }

    /// What to give tobj after `keyword`, if it is to have this statement.
    pub fn values<'a>(&mut self, keyword: &str, rest: &'a str) -> Result<Option<Cow<'a, str>>, String> {
        let (values, is_trusted) = (without_comment(rest), self.care == Care::WhereNeeded);
        let mended = match keyword {
            "f" if values.split_whitespace().nth(2).is_none() => return Ok(None),
            "f" if is_trusted && are_plain_corners(values) => None,
            "f" => Some(self.face(values)?),
            "v" if is_trusted && are_plain_numbers(values, if self.is_coloured { 6 } else { 3 }) => None,
            "v" => Some(self.vertex(values)?),
            "vt" | "vn" if is_trusted => None,
            "vt" | "vn" => Some(padded(values.split_whitespace(), "0")),
            _ => return Ok(None),
        };
        LISTS.iter().position(|&name| name == keyword).into_iter().for_each(|list| self.counts[list] += 1);
        Ok(Some(mended.map_or(values.into(), Cow::Owned)))
    }

    fn vertex(&self, values: &str) -> Result<String, String> {
        let (mut words, mut mended) = (values.split_whitespace(), String::new());
        for _ in 0..3 {
            let word = words.next().ok_or("a vertex needs three coordinates")?;
            mended += &plain_number(word).ok_or_else(|| format!("{} is not a finite number", quoted(word)))?;
            mended.push(' ');
        }
        if let Some(&[_, red, green, blue]) = self.polypaint.get(self.counts[0]) {
            mended += &[red, green, blue].map(|channel| (f32::from(channel) / 255.0).to_string()).join(" ");
        } else if self.is_coloured {
            mended += &padded(words, "nan");
        }
        Ok(mended)
    }

    /// The corners with their indices counted from the start. One that names no texture coordinate or normal is left out.
    fn face(&self, values: &str) -> Result<String, String> {
        let mut mended = String::new();
        for word in values.split_whitespace() {
            let mut indices = word.split('/');
            let [vertex, uv, normal] = [0, 1, 2].map(|list| match indices.next()?.parse::<isize>().ok()? {
                index if index < 0 => (self.counts[list] + 1).checked_add_signed(index).filter(|&index| index > 0),
                index => (index > 0).then_some(index as usize),
            });
            let vertex = vertex.ok_or_else(|| format!("{} does not name a vertex", quoted(word)))?;
            if vertex > self.totals[0] {
                return Err(format!("a face uses vertex {vertex}, but there are only {}", self.totals[0]));
            }
            mended += itoa::Buffer::new().format(vertex);
            for (index, total) in [uv, normal].into_iter().zip(&self.totals[1..]) {
                mended.push('/');
                if let Some(index) = index.filter(|index| index <= total) {
                    mended += itoa::Buffer::new().format(index);
                }
            }
            mended.push(' ');
        }
        Ok(mended)
    }
}

/// Three numbers from `words`, with `filler` for any that is missing or is none.
fn padded<'a>(mut words: impl Iterator<Item = &'a str>, filler: &str) -> String {
    [(); 3].map(|()| words.next().and_then(plain_number).unwrap_or_else(|| filler.into())).join(" ")
}

fn are_plain_numbers(values: &str, count: usize) -> bool {
    let is_plain = |byte: u8| matches!(byte, b'0'..=b'9' | b'.' | b'-' | b'+' | b'e' | b'E' | b' ' | b'\t');
    values.bytes().all(is_plain) && values.split_ascii_whitespace().count() == count
}

/// Whether no index is relative, or so large that tobj's arithmetic would overflow.
fn are_plain_corners(values: &str) -> bool {
    const MOST_DIGITS: usize = 9;
    !values.contains('-') && values.as_bytes().split(|byte| !byte.is_ascii_digit()).all(|run| run.len() <= MOST_DIGITS)
}
