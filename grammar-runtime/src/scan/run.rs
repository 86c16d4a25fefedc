//! Skips a run of bytes from one set, 16 at a time where the processor can.
//!
//! This is the only module with `unsafe` code.

/// The first position from `at` on whose byte is outside the set, or the end of `text`.
///
/// The set is the inclusive `ranges` if `INSIDE`, and all other bytes if not. Callers pass
/// constants, which inlining folds into the comparisons.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn run<const INSIDE: bool>(text: &[u8], mut at: usize, ranges: &[(u8, u8)]) -> usize {
    #[cfg(all(any(target_arch = "x86", target_arch = "x86_64"), target_feature = "sse2"))]
    while let Some(block) = text.get(at..).and_then(<[u8]>::first_chunk) {
        let inside = sse2::inside(block, ranges);
        let stops = if INSIDE { !inside } else { inside };
        if stops != 0 {
            return at + stops.trailing_zeros() as usize;
        }
        at += 16;
    }
    while at < text.len() && contains(ranges, text[at]) == INSIDE {
        at += 1;
    }
    at
}

#[inline]
fn contains(ranges: &[(u8, u8)], byte: u8) -> bool {
    ranges.iter().any(|&(low, high)| byte.wrapping_sub(low) <= high - low)
}

#[cfg(all(any(target_arch = "x86", target_arch = "x86_64"), target_feature = "sse2"))]
#[allow(unsafe_code)]
mod sse2 {
    #[cfg(target_arch = "x86")]
    use core::arch::x86 as arch;
    #[cfg(target_arch = "x86_64")]
    use core::arch::x86_64 as arch;

    /// One bit for each byte of the block that lies in one of the ranges.
    #[inline(always)]
    pub(super) fn inside(block: &[u8; 16], ranges: &[(u8, u8)]) -> u16 {
        // SAFETY: the `cfg` on this module guarantees SSE2, and the one load, which needs no
        // alignment, reads exactly the 16 bytes of `block`.
        unsafe {
            let bytes = arch::_mm_loadu_si128(block.as_ptr().cast());
            let mut inside = arch::_mm_setzero_si128();
            for &(low, high) in ranges {
                let offset = arch::_mm_sub_epi8(bytes, arch::_mm_set1_epi8(low as i8));
                let clamped = arch::_mm_min_epu8(offset, arch::_mm_set1_epi8((high - low) as i8));
                inside = arch::_mm_or_si128(inside, arch::_mm_cmpeq_epi8(clamped, offset));
            }
            arch::_mm_movemask_epi8(inside) as u16
        }
    }
}

#[cfg(test)]
mod tests {
    use super::run;

    const SETS: [&[(u8, u8)]; 4] = [
        &[(b'0', b'9')],
        &[(b'\t', b'\n'), (b'\r', b'\r'), (b' ', b' ')],
        &[(0, 0x1f), (b'"', b'"'), (b'\\', b'\\')],
        &[(b'a', b'z'), (0x7f, 0x80), (0xf0, 0xff)],
    ];

    fn member(ranges: &[(u8, u8)], byte: u8) -> bool {
        ranges.iter().any(|&(low, high)| (low..=high).contains(&byte))
    }

    fn agrees<const INSIDE: bool>(text: &[u8], at: usize, ranges: &[(u8, u8)]) {
        let scalar = at + text[at..].iter().take_while(|&&byte| member(ranges, byte) == INSIDE).count();
        assert_eq!(run::<INSIDE>(text, at, ranges), scalar, "{text:?} from {at} in {ranges:?}");
    }

    #[test]
    fn agrees_with_a_scalar_scan_at_every_alignment_and_length() {
        for ranges in SETS {
            let outside = (0..=255).find(|&byte| !member(ranges, byte)).unwrap();
            for (fill, stop) in [(ranges[0].0, outside), (outside, ranges[0].1)] {
                for position in 0..=66 {
                    let mut buffer = [fill; 67];
                    buffer[position] = stop;
                    for at in 0..16 {
                        for end in at..=66 {
                            agrees::<true>(&buffer[..end], at, ranges);
                            agrees::<false>(&buffer[..end], at, ranges);
                        }
                    }
                }
            }
        }
    }

    #[test]
    fn classifies_every_byte() {
        for ranges in SETS {
            for byte in 0..=255 {
                agrees::<true>(&[byte; 20], 0, ranges);
                agrees::<false>(&[byte; 20], 0, ranges);
            }
        }
    }
}
