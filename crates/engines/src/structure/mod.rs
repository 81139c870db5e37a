//! Questions asked of a model. Each module recognises one structure, whatever form the model's
//! costs and target were written in, and gives the view of it that engines work on.
pub(crate) mod twins;
