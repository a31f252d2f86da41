//! Every documented public item of the seven libraries, used as an outside program would use it.
//!
//! Nothing here runs: the test is that it compiles. Each macro may use the lifetime `'a`.

#![allow(dead_code, clippy::type_complexity, clippy::extra_unused_lifetimes)]

/// Each function or constant has this type.
macro_rules! signatures {
    ($($item:path: $type:ty;)*) => {
        const _: () = {
            fn pinned<'a>() {
                $(let _: $type = $item;)*
            }
        };
    };
}

/// The type has these traits.
macro_rules! implements {
    ($type:ty: $($bound:path),*) => {
        const _: () = {
            fn needs<'a, T: $($bound +)*>() {}
            fn pinned<'a>() {
                needs::<$type>();
            }
        };
    };
}

/// The struct has at least these fields.
macro_rules! open_struct {
    ($name:ident $(<$argument:tt>)? { $($field:ident: $type:ty),* $(,)? }) => {
        const _: () = {
            fn pinned(value: $name $(<$argument>)?) {
                let $name { $($field,)* .. } = value;
                $(let _: $type = $field;)*
            }
        };
    };
}

/// The struct has exactly these fields: it can be taken apart with no `..`, and built as a literal.
macro_rules! exhaustive_struct {
    ($name:ident { $($field:ident: $type:ty),* $(,)? }) => {
        const _: () = {
            fn pinned(value: $name) -> $name {
                let $name { $($field),* } = value;
                $(let $field: $type = $field;)*
                $name { $($field),* }
            }
        };
    };
}

/// The enum has exactly these variants: a `match` on them needs no wildcard, and each can be built.
macro_rules! exhaustive_enum {
    ($name:ident { $($variant:ident $(($($item:ident: $type:ty),*))?),* $(,)? }) => {
        const _: () = {
            fn pinned(value: $name) -> $name {
                match value {
                    $($name::$variant $(($($item),*))? => {
                        $($(let $item: $type = $item;)*)?
                        $name::$variant $(($($item),*))?
                    })*
                }
            }
        };
    };
}

/// The enum has at least these variants. Each has exactly these fields, and can be built.
macro_rules! open_enum {
    ($name:ident $(<$argument:tt>)? {$(
        $variant:ident
        $(($($item:ident: $item_type:ty),*))?
        $({ $($field:ident: $field_type:ty),* $(,)? })?
    ),* $(,)?}) => {
        const _: () = {
            fn pinned<'a>(value: $name $(<$argument>)?) -> Option<$name $(<$argument>)?> {
                match value {
                    $($name::$variant $(($($item),*))? $({ $($field),* })? => {
                        $($(let $item: $item_type = $item;)*)?
                        $($(let $field: $field_type = $field;)*)?
                        Some($name::$variant $(($($item),*))? $({ $($field),* })?)
                    })*
                    _ => None,
                }
            }
        };
    };
}

/// The enum has at least these variants, and each has at least these fields.
macro_rules! open_variants {
    ($name:ident { $($variant:ident { $($field:ident: $type:ty),* }),* $(,)? }) => {
        const _: () = {
            fn pinned(value: $name) {
                match value {
                    $($name::$variant { $($field,)* .. } => {
                        $(let _: $type = $field;)*
                    })*
                    _ => {}
                }
            }
        };
    };
}

mod deterioration;
mod deterioration_fit;
mod model;
mod policy;
mod policy_age;
mod policy_inspection;
mod policy_stages;
mod policy_standalone;
mod policy_whatif;
mod report;
mod simulation;
mod solver;
mod tables;
