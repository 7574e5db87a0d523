//! The choice of instruction set.

use crate::error::{Result, refuse};

/// The instructions with which the kernel runs. All give the same answers in the same order.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Simd {
    /// For any CPU, with no more than its baseline instructions, such as SSE2 or NEON.
    Portable,
    /// AVX2 with FMA.
    Avx2,
    /// AVX-512 F, DQ, BW and VL.
    Avx512,
}

const NAMES: [(&str, Simd); 3] =
    [("avx512", Simd::Avx512), ("avx2", Simd::Avx2), ("portable", Simd::Portable)];

impl Simd {
    /// Whether this CPU has it.
    pub fn is_supported(self) -> bool {
        #[cfg(target_arch = "x86_64")]
        {
            use std::arch::is_x86_feature_detected as has;
            match self {
                Self::Portable => true,
                Self::Avx2 => {
                    has!("avx2") && has!("fma") && has!("bmi1") && has!("bmi2") && has!("popcnt")
                }
                Self::Avx512 => {
                    let wide = has!("avx512f") && has!("avx512dq");
                    wide && has!("avx512bw") && has!("avx512vl") && Self::Avx2.is_supported()
                }
            }
        }
        #[cfg(not(target_arch = "x86_64"))]
        {
            self == Self::Portable
        }
    }

    /// `asked`, else what `NEARKIN_SIMD` names, else the widest that the CPU has.
    pub(crate) fn choose(asked: Option<Self>) -> Result<Self> {
        let setting = std::env::var_os("NEARKIN_SIMD").unwrap_or_default();
        let (source, found) = match asked {
            Some(asked) => ("options: simd", NAMES.iter().find(|(_, simd)| *simd == asked)),
            None if setting.is_empty() => ("", NAMES.iter().find(|(_, simd)| simd.is_supported())),
            None => {
                ("NEARKIN_SIMD", NAMES.iter().find(|(name, _)| setting.eq_ignore_ascii_case(name)))
            }
        };
        match found {
            Some(&(_, simd)) if simd.is_supported() => Ok(simd),
            Some((name, _)) => refuse!(Unavailable, "{source} is {name}, which this CPU lacks"),
            None => refuse!(
                InvalidArgument,
                "{source} is {setting:?}; it must be portable, avx2 or avx512"
            ),
        }
    }
}
