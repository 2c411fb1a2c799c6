//! Euclidean arithmetic in single precision, which is twice as fast. It proposes, but never decides, a result.

use bytemuck::{Pod, Zeroable};
use pulp::Simd;

use crate::space::LANES;

/// The number of floats in a [`Row`]: the lanes of two tiles.
pub(crate) const WIDTH: usize = 2 * LANES;

/// A cache line of numbers. A *block* has one for each axis, with a point in each lane.
#[derive(Clone, Copy, Default, Pod, Zeroable)]
#[repr(C, align(64))]
pub(crate) struct Row(pub(crate) [f32; WIDTH]);

/// The products of each point of `block` with each of the `G` vectors that lie one after another in `vectors`.
#[inline(always)]
pub(crate) fn products<S: Simd, const G: usize>(simd: S, block: &[Row], vectors: &[f32]) -> [Row; G] {
    let (n, mut out) = (block.len(), [Row::default(); G]);
    let mut each = [&vectors[..n]; G];
    for (index, vector) in each.iter_mut().enumerate() {
        *vector = &vectors[index * n..][..n];
    }
    // Two registers of a row at a time. Plain indices keep the sums in registers, where iterators do not.
    let is_whole = S::F32_LANES == WIDTH;
    for first in (0..WIDTH / S::F32_LANES).step_by(2) {
        let second = if is_whole { first } else { first + 1 };
        let (mut left, mut right) = ([simd.splat_f32s(0.0); G], [simd.splat_f32s(0.0); G]);
        for (axis, row) in (0..n).zip(block) {
            let row = S::as_simd_f32s(&row.0).0;
            for index in 0..G {
                let factor = simd.splat_f32s(each[index][axis]);
                left[index] = simd.mul_add_e_f32s(row[first], factor, left[index]);
                right[index] = simd.mul_add_e_f32s(row[second], factor, right[index]);
            }
        }
        for index in 0..G {
            let out = S::as_mut_simd_f32s(&mut out[index].0).0;
            out[second] = right[index];
            out[first] = left[index];
        }
    }
    out
}
