//! The single-precision matrix product of a block of points with many centres.
//!
//! A block holds two registers of points for each axis. The kernel multiplies it by six centres at a time, so twelve sums
//! stay in registers and every load feeds one or more multiplications (Goto and van de Geijn, 2008). The results have a
//! point in each lane, so the search for each point's nearest centres needs no horizontal operation.

use pulp::Simd;

/// The number of centres whose sums fit in the registers together.
const GROUP: usize = 6;

/// The most points in a block, on any instruction set.
pub(crate) const MAX_WIDTH: usize = 32;

/// One number for each point of a block.
pub(crate) type Pair<S> = [<S as Simd>::f32s; 2];

/// The number of points in a block.
#[inline(always)]
pub(crate) fn width<S: Simd>() -> usize {
    2 * S::F32_LANES
}

#[inline(always)]
pub(crate) fn pairs<S: Simd>(simd: S, len: usize) -> Vec<Pair<S>> {
    vec![[simd.splat_f32s(0.0); 2]; len]
}

#[inline(always)]
pub(crate) fn floats<S: Simd>(pairs: &[Pair<S>]) -> &[f32] {
    bytemuck::cast_slice(pairs)
}

#[inline(always)]
pub(crate) fn floats_mut<S: Simd>(pairs: &mut [Pair<S>]) -> &mut [f32] {
    bytemuck::cast_slice_mut(pairs)
}

/// Transposes `rows` into `block`. There are [`width`] of them, each with a number for every axis of the block.
#[inline(always)]
pub(crate) fn load<S: Simd>(simd: S, rows: &[&[f32]], block: &mut [Pair<S>]) {
    let (n, width, out) = (block.len(), width::<S>(), floats_mut::<S>(block));
    let done = transpose_by_eights(simd, rows, n, out);
    for (lane, row) in rows.iter().enumerate() {
        for axis in done..n {
            out[axis * width + lane] = row[axis];
        }
    }
}

/// Transposes squares of 8 × 8 with AVX shuffles, if there are any. Returns the number of axes that are done.
#[cfg(target_arch = "x86_64")]
#[inline(always)]
fn transpose_by_eights<S: Simd>(simd: S, rows: &[&[f32]], n: usize, out: &mut [f32]) -> usize {
    use std::any::Any;
    use std::arch::x86_64::__m256;

    use pulp::x86::{V3, V4};

    let any = &simd as &dyn Any;
    let avx = match (any.downcast_ref::<V3>(), any.downcast_ref::<V4>()) {
        (Some(simd), _) => simd.avx,
        (_, Some(simd)) => simd.avx,
        _ => return 0,
    };
    let width = width::<S>();
    for (square, out) in out.chunks_exact_mut(8 * width).enumerate() {
        for (part, rows) in rows[..width].as_chunks::<8>().0.iter().enumerate() {
            let mut v = [bytemuck::cast::<_, __m256>([0.0_f32; 8]); 8];
            for i in 0..8 {
                v[i] = bytemuck::cast(rows[i].as_chunks::<8>().0[square]);
            }
            let mut u = v;
            for i in [0, 2, 4, 6] {
                (u[i], u[i + 1]) = (avx._mm256_unpacklo_ps(v[i], v[i + 1]), avx._mm256_unpackhi_ps(v[i], v[i + 1]));
            }
            for (from, to) in [(0, 0), (1, 2), (4, 4), (5, 6)] {
                v[to] = avx._mm256_shuffle_ps::<0x44>(u[from], u[from + 2]);
                v[to + 1] = avx._mm256_shuffle_ps::<0xEE>(u[from], u[from + 2]);
            }
            for i in 0..4 {
                u[i] = avx._mm256_permute2f128_ps::<0x20>(v[i], v[i + 4]);
                u[i + 4] = avx._mm256_permute2f128_ps::<0x31>(v[i], v[i + 4]);
            }
            for i in 0..8 {
                out[i * width + 8 * part..][..8].copy_from_slice(&bytemuck::cast::<_, [f32; 8]>(u[i]));
            }
        }
    }
    n / 8 * 8
}

#[cfg(not(target_arch = "x86_64"))]
fn transpose_by_eights<S: Simd>(_: S, _: &[&[f32]], _: usize, _: &mut [f32]) -> usize {
    0
}

/// Writes the products of the points of `block` with each of the `centers`. Meanwhile it fetches the `next` block's rows.
#[inline(always)]
pub(crate) fn multiply<'a, S: Simd>(
    simd: S,
    block: &[Pair<S>],
    centers: &[&[f32]],
    mut next: impl Iterator<Item = &'a [u8]>,
    out: &mut [Pair<S>],
) {
    let rows_per_group = width::<S>().div_ceil(centers.len().div_ceil(GROUP));
    for (centers, out) in centers.chunks(GROUP).zip(out.chunks_mut(GROUP)) {
        for row in next.by_ref().take(rows_per_group) {
            prefetch(row);
        }
        match centers.len() {
            5.. => multiply_group::<S, GROUP>(simd, block, centers, out),
            _ => multiply_group::<S, 4>(simd, block, centers, out),
        }
    }
}

/// Up to `G` centres.
#[inline(always)]
fn multiply_group<S: Simd, const G: usize>(simd: S, block: &[Pair<S>], centers: &[&[f32]], out: &mut [Pair<S>]) {
    let n = block.len();
    let mut each = [&centers[0][..n]; G];
    for (index, center) in each.iter_mut().enumerate() {
        *center = &centers[index.min(centers.len() - 1)][..n];
    }
    // Plain indices keep the sums in registers, where iterators do not.
    let mut sums = [[simd.splat_f32s(0.0); 2]; G];
    for (axis, &[left, right]) in (0..n).zip(block) {
        for index in 0..G {
            let factor = simd.splat_f32s(each[index][axis]);
            sums[index][0] = simd.mul_add_e_f32s(left, factor, sums[index][0]);
            sums[index][1] = simd.mul_add_e_f32s(right, factor, sums[index][1]);
        }
    }
    for (index, sum) in sums.into_iter().enumerate() {
        if let Some(out) = out.get_mut(index) {
            *out = sum;
        }
    }
}

/// Writes the products of one sparse point with the first `out.len()` centres. `by_axis` has `stride` centres for each axis.
#[inline(always)]
pub(crate) fn multiply_sparse(
    entries: impl Iterator<Item = (u32, f32)>,
    by_axis: &[f32],
    stride: usize,
    out: &mut [f32],
) {
    out.fill(0.0);
    for (axis, value) in entries {
        out.iter_mut().zip(&by_axis[axis as usize * stride..]).for_each(|(out, &x)| *out += value * x);
    }
}

/// Asks the processor to bring a row into its cache. Rows are visited in random order, which it cannot predict.
#[inline(always)]
pub(crate) fn prefetch(row: &[u8]) {
    #[cfg(target_arch = "x86_64")]
    if let Some(sse) = pulp::core_arch::x86::Sse::try_new() {
        for line in row.chunks(64) {
            sse._mm_prefetch::<{ std::arch::x86_64::_MM_HINT_T1 }>(line.as_ptr().cast());
        }
    }
}

#[inline(always)]
pub(crate) fn dot<S: Simd>(simd: S, a: &[f32], b: &[f32]) -> f32 {
    let ((a, a_rest), (b, b_rest)) = (S::as_simd_f32s(a), S::as_simd_f32s(b));
    let ((a, a_odd), (b, b_odd)) = (a.as_chunks::<4>(), b.as_chunks::<4>());
    let mut sums = [simd.splat_f32s(0.0); 4];
    for (a, b) in a.iter().zip(b) {
        for part in 0..4 {
            sums[part] = simd.mul_add_e_f32s(a[part], b[part], sums[part]);
        }
    }
    for (&a, &b) in a_odd.iter().zip(b_odd) {
        sums[0] = simd.mul_add_e_f32s(a, b, sums[0]);
    }
    let total = simd.add_f32s(simd.add_f32s(sums[0], sums[1]), simd.add_f32s(sums[2], sums[3]));
    simd.reduce_sum_f32s(total) + a_rest.iter().zip(b_rest).map(|(a, b)| a * b).sum::<f32>()
}
