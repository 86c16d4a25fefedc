//! Compiles and runs the code in the manual.

#![cfg(doctest)]

#[doc = include_str!("../../README.md")]
mod readme {}

#[doc = include_str!("../../docs/tutorial.md")]
mod tutorial {}

#[doc = include_str!("../../docs/reference.md")]
mod reference {}

#[doc = include_str!("../../docs/parsers.md")]
mod parsers {}

#[doc = include_str!("../../docs/diagnostics.md")]
mod diagnostics {}

#[doc = include_str!("../../docs/migrating.md")]
mod migrating {}

#[doc = include_str!("../../docs/choices.md")]
mod choices {}

#[doc = include_str!("../../docs/broken-input.md")]
mod broken_input {}

#[doc = include_str!("../../docs/recipes.md")]
mod recipes {}

#[doc = include_str!("../../docs/context.md")]
mod context {}

#[doc = include_str!("../../docs/sharing.md")]
mod sharing {}

#[doc = include_str!("../../docs/trees.md")]
mod trees {}
