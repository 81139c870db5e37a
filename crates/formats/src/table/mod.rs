//! Readers of tables, each a plain struct.

mod celar;
mod dd;
mod matrices;
mod tsplib;
mod uai;

pub use celar::{Celar, CelarConstraint, CelarLink, Separation};
pub use dd::{Dd, DdAssignment, DdPair};
pub use matrices::{Matrix, Qaplib, RowLayout};
pub(crate) use tsplib::is_tsplib_keyword;
pub use tsplib::{Distances, Tour, Tsplib};
pub use uai::{Factor, Uai};
