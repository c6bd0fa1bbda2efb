//! Means, order statistics and smooth steps.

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

/// 0 up to `low`, 1 from `high`, and level at both ends.
pub fn smoothstep(low: f32, high: f32, x: f32) -> f32 {
    let t = ((x - low) / (high - low)).clamp(0.0, 1.0);
    t * t * (3.0 - 2.0 * t)
}

/// `values` averaged over `reach` each way, which narrows towards the ends so as to keep them.
pub fn smoothed(values: &[f32], reach: usize) -> Vec<f32> {
    let mean_round = |k: usize| {
        let reach = reach.min(k).min(values.len() - 1 - k);
        mean(values[k - reach..=k + reach].iter().copied())
    };
    (0..values.len()).map(mean_round).collect()
}
