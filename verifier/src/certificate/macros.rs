//! The notation in which the certificate's data model is declared.

/// Declares types together with their [`Tree`](super::codec::Tree) form. Fields stand in the order of
/// their elements; `= codec` gives a field's form where it is not the type's own.
///
/// - `pub struct S = "tag" { fields }` is one element.
/// - `pub enum E { V = "tag" { fields }, … }` is one of several elements, and with `in "outer"`
///   after its name, that choice inside an `<outer>`.
/// - `impl enum E { … }` gives the same form to an enum that is declared elsewhere.
/// - `pub union U { V(T), … }` is an enum over types that have their own forms.
macro_rules! tree {
    () => {};
    (@codec) => { $crate::certificate::codec::Own };
    (@codec $codec:expr) => { $codec };
    (@shape $tag:literal $($type:ty $(= $codec:expr)?),*) => {
        $crate::certificate::codec::Shape::Element($tag, Box::new($crate::certificate::codec::Shape::Sequence(vec![
            $($crate::certificate::codec::Codec::<$type>::shape(&tree!(@codec $($codec)?))),*
        ])))
    };
    (@named $name:ident $shape:expr) => {
        $crate::certificate::codec::Shape::Named(concat!(module_path!(), "::", stringify!($name)), || $shape)
    };
    (
        $(#[$doc:meta])* pub struct $name:ident = $tag:literal {
            $($(#[$field_doc:meta])* $field:ident: $type:ty $(= $codec:expr)?),* $(,)?
        }
        $($rest:tt)*
    ) => {
        $(#[$doc])*
        #[derive(Clone, Debug, PartialEq, Eq)]
        pub struct $name { $($(#[$field_doc])* pub $field: $type),* }

        impl $crate::certificate::codec::Tree for $name {
            fn starts(tag: &str) -> bool {
                tag == $tag
            }
            fn read(from: &mut $crate::certificate::codec::Reader) -> $crate::failure::Checked<Self> {
                from.element($tag, |_from| Ok(Self {
                    $($field: $crate::certificate::codec::Codec::read(&tree!(@codec $($codec)?), _from)?),*
                }))
            }
            fn write(&self, to: &mut $crate::certificate::codec::Writer) {
                to.element($tag, |_to| {
                    $($crate::certificate::codec::Codec::write(&tree!(@codec $($codec)?), &self.$field, _to);)*
                });
            }
            fn shape() -> $crate::certificate::codec::Shape {
                tree!(@named $name tree!(@shape $tag $($type $(= $codec)?),*))
            }
        }
        tree! { $($rest)* }
    };
    (
        $(#[$doc:meta])* pub enum $name:ident $(in $outer:literal)? {
            $($(#[$variant_doc:meta])* $variant:ident = $tag:literal $({
                $($(#[$field_doc:meta])* $field:ident: $type:ty $(= $codec:expr)?),* $(,)?
            })?),* $(,)?
        }
        $($rest:tt)*
    ) => {
        $(#[$doc])*
        #[derive(Clone, Debug, PartialEq, Eq)]
        pub enum $name {
            $($(#[$variant_doc])* $variant $({ $($(#[$field_doc])* $field: $type),* })?),*
        }

        tree! {
            impl enum $name $(in $outer)? {
                $($variant = $tag $({ $($field: $type $(= $codec)?),* })?),*
            }
        }
        tree! { $($rest)* }
    };
    (
        impl enum $name:ident $(in $outer:literal)? {
            $($variant:ident = $tag:literal $({
                $($field:ident: $type:ty $(= $codec:expr)?),*
            })?),* $(,)?
        }
        $($rest:tt)*
    ) => {
        impl $name {
            const OUTER: &[&'static str] = &[$($outer)?];

            /// The element that stands for this variant.
            #[allow(dead_code, reason = "only some enums are named in messages")]
            pub fn tag(&self) -> &'static str {
                match self { $(Self::$variant { .. } => $tag),* }
            }
        }

        impl $crate::certificate::codec::Tree for $name {
            fn starts(tag: &str) -> bool {
                Self::OUTER.first().map_or(matches!(tag, $($tag)|*), |outer| tag == *outer)
            }
            fn read(from: &mut $crate::certificate::codec::Reader) -> $crate::failure::Checked<Self> {
                let variant = |from: &mut $crate::certificate::codec::Reader| match from.peek() {
                    $(Some($tag) => from.element($tag, |_from| Ok(Self::$variant { $($(
                        $field: $crate::certificate::codec::Codec::read(&tree!(@codec $($codec)?), _from)?
                    ),*)? })),)*
                    _ => Err(from.unexpected(concat!("one of" $(, " <", $tag, ">")*))),
                };
                match Self::OUTER.first() {
                    Some(outer) => from.element(outer, variant),
                    None => variant(from),
                }
            }
            fn write(&self, to: &mut $crate::certificate::codec::Writer) {
                let variant = |to: &mut $crate::certificate::codec::Writer| match self {
                    $(Self::$variant { $($($field),*)? } => to.element($tag, |_to| { $($(
                        $crate::certificate::codec::Codec::write(&tree!(@codec $($codec)?), $field, _to);
                    )*)? }),)*
                };
                match Self::OUTER.first() {
                    Some(outer) => to.element(outer, variant),
                    None => variant(to),
                }
            }
            fn shape() -> $crate::certificate::codec::Shape {
                tree!(@named $name {
                    let choice = $crate::certificate::codec::Shape::Choice(vec![
                        $(tree!(@shape $tag $($($type $(= $codec)?),*)?)),*
                    ]);
                    match Self::OUTER.first() {
                        Some(outer) => $crate::certificate::codec::Shape::Element(outer, Box::new(choice)),
                        None => choice,
                    }
                })
            }
        }
        tree! { $($rest)* }
    };
    (
        $(#[$doc:meta])* pub union $name:ident {
            $($(#[$variant_doc:meta])* $variant:ident($type:ty)),* $(,)?
        }
        $($rest:tt)*
    ) => {
        $(#[$doc])*
        #[derive(Clone, Debug, PartialEq, Eq)]
        pub enum $name { $($(#[$variant_doc])* $variant($type)),* }

        impl $crate::certificate::codec::Tree for $name {
            fn starts(tag: &str) -> bool {
                $(<$type as $crate::certificate::codec::Tree>::starts(tag))||*
            }
            fn read(from: &mut $crate::certificate::codec::Reader) -> $crate::failure::Checked<Self> {
                $(if from.peek().is_some_and(<$type as $crate::certificate::codec::Tree>::starts) {
                    return $crate::certificate::codec::Tree::read(from).map(Self::$variant);
                })*
                Err(from.unexpected(concat!("a supported ", stringify!($name))))
            }
            fn write(&self, to: &mut $crate::certificate::codec::Writer) {
                match self { $(Self::$variant(value) => $crate::certificate::codec::Tree::write(value, to)),* }
            }
            fn shape() -> $crate::certificate::codec::Shape {
                tree!(@named $name $crate::certificate::codec::Shape::Choice(vec![
                    $(<$type as $crate::certificate::codec::Tree>::shape()),*
                ]))
            }
        }
        tree! { $($rest)* }
    };
}

pub(crate) use tree;
