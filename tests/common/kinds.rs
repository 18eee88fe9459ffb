//! One test for each kind of row in a table, and one that no row is left without.

macro_rules! kinds {
    ($rows:ident; $($test:ident: $kind:literal,)*) => {
        $(#[test]
        fn $test() {
            holds($kind);
        })*

        #[test]
        fn every_row_has_a_test() {
            for row in $rows() {
                assert!([$($kind),*].iter().any(|&kind| row["kind"] == kind), "{row}");
            }
        }
    };
}
