//! The arithmetic of [`Simd`] on AVX2 and on AVX-512.
#![allow(unsafe_code)]

use std::arch::is_x86_feature_detected as has;
use std::arch::x86_64::*;
use std::mem::transmute;

use crate::number::SAFE_LOW;
use crate::vector::{Lanes, Simd};

/// Can only be had from [`Avx2::new`].
#[derive(Clone, Copy)]
pub(super) struct Avx2(());

/// Can only be had from [`Avx512::new`].
#[derive(Clone, Copy)]
pub(super) struct Avx512(());

impl Avx2 {
    pub(super) fn new() -> Option<Avx2> {
        (has!("avx2") && has!("bmi1") && has!("popcnt")).then_some(Avx2(()))
    }
}

impl Avx512 {
    pub(super) fn new() -> Option<Avx512> {
        let all = has!("avx512f") && has!("avx512dq") && has!("avx512bw") && has!("avx512vl");
        (all && Avx2::new().is_some()).then_some(Avx512(()))
    }
}

#[inline(always)]
pub(super) fn prefetch(address: *const i8) {
    // SAFETY: every x86-64 has SSE, and a prefetch reads nothing that a program can see.
    unsafe { _mm_prefetch::<_MM_HINT_T0>(address) }
}

#[inline(always)]
fn halves(vector: Lanes<f64>) -> [__m256d; 2] {
    // SAFETY: both types are eight `f64`s.
    unsafe { transmute(vector) }
}

#[inline(always)]
fn from_halves(halves: [__m256d; 2]) -> Lanes<f64> {
    // SAFETY: both types are eight `f64`s.
    unsafe { transmute(halves) }
}

impl Simd<f64> for Avx2 {
    #[inline(always)]
    fn apart<T>(self, kernel: impl FnOnce() -> T) -> T {
        #[inline(never)]
        #[target_feature(enable = "avx2,bmi1,popcnt")]
        fn enabled<T>(kernel: impl FnOnce() -> T) -> T {
            kernel()
        }
        // SAFETY: `new` found these features.
        unsafe { enabled(kernel) }
    }

    #[inline(always)]
    fn add(self, left: Lanes<f64>, right: Lanes<f64>) -> Lanes<f64> {
        let ([a, b], [c, d]) = (halves(left), halves(right));
        // SAFETY: `self` proves AVX2.
        from_halves(unsafe { [_mm256_add_pd(a, c), _mm256_add_pd(b, d)] })
    }

    #[inline(always)]
    fn mul(self, left: Lanes<f64>, right: Lanes<f64>) -> Lanes<f64> {
        let ([a, b], [c, d]) = (halves(left), halves(right));
        // SAFETY: `self` proves AVX2.
        from_halves(unsafe { [_mm256_mul_pd(a, c), _mm256_mul_pd(b, d)] })
    }

    #[inline(always)]
    fn masked(self, vector: Lanes<f64>, mask: Lanes<f64>) -> Lanes<f64> {
        let ([a, b], [c, d]) = (halves(vector), self.nonzero(mask));
        // SAFETY: `self` proves AVX2.
        from_halves(unsafe { [_mm256_and_pd(a, c), _mm256_and_pd(b, d)] })
    }

    #[inline(always)]
    fn is_zero(self, vector: Lanes<f64>) -> bool {
        let [a, b] = halves(vector);
        // SAFETY: `self` proves AVX2.
        unsafe {
            let bits = _mm256_castpd_si256(_mm256_or_pd(a, b));
            _mm256_testz_si256(bits, bits) != 0
        }
    }

    #[inline(always)]
    fn packed(self, bytes: &[u8; 64]) -> u64 {
        // SAFETY: both types are 64 bytes, and `self` proves AVX2.
        unsafe {
            let [low, high] = transmute::<[u8; 64], [__m256i; 2]>(*bytes);
            u64::from(_mm256_movemask_epi8(low) as u32) | (_mm256_movemask_epi8(high) as u64) << 32
        }
    }

    #[inline(always)]
    fn too_small(self, vector: Lanes<f64>) -> Lanes<f64> {
        let [a, b] = halves(vector);
        // SAFETY: `self` proves AVX2.
        from_halves(unsafe {
            let low = _mm256_set1_pd(SAFE_LOW);
            [
                _mm256_and_pd(a, _mm256_cmp_pd::<_CMP_LT_OQ>(a, low)),
                _mm256_and_pd(b, _mm256_cmp_pd::<_CMP_LT_OQ>(b, low)),
            ]
        })
    }
}

impl Avx2 {
    /// All bits set in the lanes that are not zero.
    #[inline(always)]
    fn nonzero(self, vector: Lanes<f64>) -> [__m256d; 2] {
        let ([a, b], [zero, _]) = (halves(vector), halves(Lanes::ZERO));
        // SAFETY: `self` proves AVX2.
        unsafe {
            [
                _mm256_cmp_pd::<_CMP_NEQ_UQ>(a, zero),
                _mm256_cmp_pd::<_CMP_NEQ_UQ>(b, zero),
            ]
        }
    }
}

#[inline(always)]
fn whole(vector: Lanes<f64>) -> __m512d {
    // SAFETY: both types are eight `f64`s.
    unsafe { transmute(vector) }
}

#[inline(always)]
fn from_whole(vector: __m512d) -> Lanes<f64> {
    // SAFETY: both types are eight `f64`s.
    unsafe { transmute(vector) }
}

impl Simd<f64> for Avx512 {
    #[inline(always)]
    fn apart<T>(self, kernel: impl FnOnce() -> T) -> T {
        #[inline(never)]
        #[target_feature(enable = "avx2,bmi1,popcnt,avx512f,avx512dq,avx512bw,avx512vl")]
        fn enabled<T>(kernel: impl FnOnce() -> T) -> T {
            kernel()
        }
        // SAFETY: `new` found these features.
        unsafe { enabled(kernel) }
    }

    #[inline(always)]
    fn add(self, left: Lanes<f64>, right: Lanes<f64>) -> Lanes<f64> {
        // SAFETY: `self` proves AVX-512.
        from_whole(unsafe { _mm512_add_pd(whole(left), whole(right)) })
    }

    #[inline(always)]
    fn mul(self, left: Lanes<f64>, right: Lanes<f64>) -> Lanes<f64> {
        // SAFETY: `self` proves AVX-512.
        from_whole(unsafe { _mm512_mul_pd(whole(left), whole(right)) })
    }

    #[inline(always)]
    fn masked(self, vector: Lanes<f64>, mask: Lanes<f64>) -> Lanes<f64> {
        // SAFETY: `self` proves AVX-512.
        from_whole(unsafe { _mm512_maskz_mov_pd(self.nonzero(mask), whole(vector)) })
    }

    #[inline(always)]
    fn is_zero(self, vector: Lanes<f64>) -> bool {
        self.nonzero(vector) == 0
    }

    #[inline(always)]
    fn packed(self, bytes: &[u8; 64]) -> u64 {
        // `new` found AVX2 as well.
        Avx2(()).packed(bytes)
    }

    #[inline(always)]
    fn too_small(self, vector: Lanes<f64>) -> Lanes<f64> {
        let vector = whole(vector);
        // SAFETY: `self` proves AVX-512.
        from_whole(unsafe {
            _mm512_maskz_mov_pd(
                _mm512_cmp_pd_mask::<_CMP_LT_OQ>(vector, _mm512_set1_pd(SAFE_LOW)),
                vector,
            )
        })
    }
}

impl Avx512 {
    /// A bit for each lane that is not zero.
    #[inline(always)]
    fn nonzero(self, vector: Lanes<f64>) -> __mmask8 {
        // SAFETY: `self` proves AVX-512.
        unsafe { _mm512_cmp_pd_mask::<_CMP_NEQ_UQ>(whole(vector), _mm512_setzero_pd()) }
    }
}
