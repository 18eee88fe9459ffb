//! A number that a benchmark can change without a new build.

use std::marker::PhantomData;
use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::Relaxed;

/// The end of a range that has no other. Sums and small multiples of it do not overflow.
pub const MOST: u64 = 1 << 40;

/// One row of the table. Whole numbers up to [`MOST`] are exact as floats, so all rows have one type.
pub struct Setting {
    pub name: &'static str,
    bits: AtomicU64,
    range: [f64; 2],
    is_whole: bool,
}

impl Setting {
    /// The error says which values it takes.
    pub fn set(&self, text: &str) -> Result<(), String> {
        let [least, most] = self.range;
        let fits = |value: &f64| {
            (least..=most).contains(value) && (!self.is_whole || value.fract() == 0.0)
        };
        let kind = if self.is_whole { "whole number" } else { "number" };
        let refusal = || format!("{} takes a {kind} from {least} to {most}", self.name);
        let value = text.parse().ok().filter(fits).ok_or_else(refusal)?;
        self.bits.store(value.to_bits(), Relaxed);
        Ok(())
    }
}

pub struct Tunable<T> {
    pub(super) setting: Setting,
    kind: PhantomData<T>,
}

macro_rules! kinds {
    ($($kind:ty: $is_whole:literal),*) => {$(
        impl Tunable<$kind> {
            pub(super) const fn new(name: &'static str, default: $kind, range: [f64; 2]) -> Self {
                let default = default as f64;
                assert!(range[0] <= default && default <= range[1]);
                let bits = AtomicU64::new(default.to_bits());
                let setting = Setting { name, bits, range, is_whole: $is_whole };
                Tunable { setting, kind: PhantomData }
            }

            pub fn get(&self) -> $kind {
                f64::from_bits(self.setting.bits.load(Relaxed)) as $kind
            }
        }
    )*};
}

kinds!(u32: true, u64: true, usize: true, f32: false, f64: false);

/// Declares rows of the form `NAME: type = default, least..=most;`, and lists them in `ALL`.
macro_rules! tunables {
    ($($(#[$doc:meta])* $name:ident: $kind:ty = $default:expr, $least:literal..=$most:expr;)*) => {
        $(
            $(#[$doc])*
            pub static $name: Tunable<$kind> =
                Tunable::<$kind>::new(stringify!($name), $default, [$least as f64, $most as f64]);
        )*
        pub(super) static ALL: &[&Setting] = &[$(&$name.setting),*];
    };
}

pub(super) use tunables;
