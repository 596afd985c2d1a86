//! The few functions that the command would take from the system's library of mathematics.
//!
//! With them here, the linker leaves that library out. Loading it is a twentieth of the shortest runs.
#![allow(unsafe_code)]

macro_rules! provide {
    ($($name:ident($($argument:ident),+)),+) => {$(
        // SAFETY: it has the signature and the meaning of the C function that it stands for.
        #[unsafe(no_mangle)]
        extern "C" fn $name($($argument: f64),+) -> f64 {
            libm::$name($($argument),+)
        }
    )+};
}

provide!(exp(x), exp2(x), expm1(x), log2(x), pow(x, y));

#[cfg(test)]
mod tests {
    use std::hint::black_box;

    #[test]
    fn the_standard_library_gets_right_values_from_them() {
        let [zero, three, eight] = black_box([0.0f64, 3.0, 8.0]);
        let values = [zero.exp(), three.exp2(), zero.exp_m1(), eight.log2(), eight.powf(three)];
        assert_eq!(values.map(f64::to_bits), [1.0, 8.0, 0.0, 3.0, 512.0].map(f64::to_bits));
    }
}
