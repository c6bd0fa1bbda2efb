//! Buffer views that are compressed with meshopt.

use bytemuck::{Pod, cast_slice, cast_slice_mut};

use super::document::Meshopt;

/// No codec packs more than this many bytes into one, which bounds what a small file can make us allocate.
const BEST_RATIO: usize = 4096;

/// A vertex of `N` words. The crate takes the stride from the type.
#[derive(Clone)]
struct Vertex<const N: usize>([u32; N]);

impl<const N: usize> Default for Vertex<N> {
    fn default() -> Self {
        Self([0; N])
    }
}

fn words<const N: usize>(bytes: &[u8], count: usize) -> meshopt::Result<Vec<u32>> {
    Ok(meshopt::decode_vertex_buffer::<Vertex<N>>(bytes, count)?.into_iter().flat_map(|vertex| vertex.0).collect())
}

/// The decoder for each stride that the format allows, in words.
macro_rules! for_strides {
    ($($words:literal)*) => { [$(words::<$words>),*] };
}
type Decoder = fn(&[u8], usize) -> meshopt::Result<Vec<u32>>;
const DECODERS: [Decoder; 64] = for_strides!(
    1 2 3 4 5 6 7 8 9 10 11 12 13 14 15 16 17 18 19 20 21 22 23 24 25 26 27 28 29 30 31 32
    33 34 35 36 37 38 39 40 41 42 43 44 45 46 47 48 49 50 51 52 53 54 55 56 57 58 59 60 61 62 63 64
);

fn as_bytes<T: Pod>(decoded: meshopt::Result<Vec<T>>) -> Result<Vec<u8>, String> {
    decoded.map(|values| cast_slice(&values).to_vec()).map_err(|_| "its data is damaged".into())
}

/// The library aborts on a count or a stride that the format forbids, so each is checked first.
pub fn decode(view: &Meshopt, bytes: &[u8]) -> Result<Vec<u8>, String> {
    let (count, stride) = (view.count, view.byte_stride);
    if count.saturating_mul(stride) > bytes.len().saturating_mul(BEST_RATIO) {
        return Err("is cut short".into());
    }
    match (view.mode.as_str(), stride) {
        ("TRIANGLES", 2) if count % 3 == 0 => as_bytes(meshopt::decode_index_buffer::<u16>(bytes, count)),
        ("TRIANGLES", 4) if count % 3 == 0 => as_bytes(meshopt::decode_index_buffer::<u32>(bytes, count)),
        ("INDICES", 2) => as_bytes(meshopt::decode_index_sequence::<u16>(bytes, count)),
        ("INDICES", 4) => as_bytes(meshopt::decode_index_sequence::<u32>(bytes, count)),
        ("ATTRIBUTES", 4..=256) if stride % 4 == 0 => {
            let mut words = DECODERS[stride / 4 - 1](bytes, count);
            words.iter_mut().try_for_each(|words| unfilter(words, &view.filter, stride))?;
            as_bytes(words)
        }
        _ => Err("its mode, count and stride do not go together".into()),
    }
}

fn unfilter(words: &mut [u32], filter: &str, stride: usize) -> Result<(), String> {
    match (filter, stride) {
        ("" | "NONE", _) => {}
        ("OCTAHEDRAL", 4) => meshopt::decode_filter_oct::<i8>(cast_slice_mut(words)),
        ("OCTAHEDRAL", 8) => meshopt::decode_filter_oct::<i16>(cast_slice_mut(words)),
        ("QUATERNION", 8) => meshopt::decode_filter_quat(cast_slice_mut(words)),
        ("EXPONENTIAL", _) => meshopt::decode_filter_exp::<1>(cast_slice_mut(words)),
        ("COLOR", 4) => meshopt::decode_filter_color::<u8>(cast_slice_mut(words)),
        ("COLOR", 8) => meshopt::decode_filter_color::<u16>(cast_slice_mut(words)),
        _ => return Err("its filter is unknown, or does not go with its stride".into()),
    }
    Ok(())
}
