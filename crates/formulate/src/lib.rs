//! Integer programs of a model, and their LP and MPS files.

/// Which integer program stands for a model.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Formulation {
    /// The paper's rows, corrected.
    Natural,
    /// Tighter or smaller rows with the same optimum.
    #[default]
    Strong,
}
