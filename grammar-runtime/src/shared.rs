//! Sharing that crosses threads on every target that has them.

#[cfg(not(target_has_atomic = "ptr"))]
pub(crate) use alloc::rc::Rc as Shared;
#[cfg(target_has_atomic = "ptr")]
pub(crate) use alloc::sync::Arc as Shared;

/// A box that is filled through a shared reference, at most once.
#[cfg(target_has_atomic = "ptr")]
pub(crate) type OnceBox<T> = once_cell::race::OnceBox<T>;
#[cfg(not(target_has_atomic = "ptr"))]
pub(crate) type OnceBox<T> = core::cell::OnceCell<alloc::boxed::Box<T>>;
