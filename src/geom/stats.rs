//! Order statistics and principal components.

/// The value below which `share` of `values` lie; `None` if there are none.
pub fn quantile(values: impl IntoIterator<Item = f32>, share: f32) -> Option<f32> {
    let mut values: Vec<f32> = values.into_iter().collect();
    let index = (values.len().checked_sub(1)? as f32 * share).round() as usize;
    Some(*values.select_nth_unstable_by(index, f32::total_cmp).1)
}

/// The mean of `values`, or zero.
pub fn mean(values: impl IntoIterator<Item = f32>) -> f32 {
    let (sum, count) = values.into_iter().fold((0.0, 0), |(sum, count), value| (sum + f64::from(value), count + 1));
    (sum / f64::from(count.max(1))) as f32
}

/// The item with the lowest `cost`, the first of equals.
pub fn least<T>(items: impl IntoIterator<Item = T>, mut cost: impl FnMut(&T) -> f32) -> Option<T> {
    items.into_iter().map(|item| (cost(&item), item)).min_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, item)| item)
}

/// The `count` unit directions of greatest variance among `rows` of `width` numbers, greatest first.
pub fn principal_axes(rows: &[f32], width: usize, count: usize) -> Vec<Vec<f32>> {
    let height = rows.len() / width;
    let means: Vec<f32> = (0..width).map(|k| mean(rows.chunks(width).map(|row| row[k]))).collect();
    let centred = faer::Mat::from_fn(height, width, |row, k| f64::from(rows[row * width + k] - means[k]));
    let covariance = centred.transpose() * &centred;
    let vectors = match covariance.self_adjoint_eigen(faer::Side::Lower) {
        Ok(eigen) => eigen.U().to_owned(),
        Err(_) => faer::Mat::identity(width, width),
    };
    (0..width).rev().take(count).map(|axis| (0..width).map(|k| vectors[(k, axis)] as f32).collect()).collect()
}
