//! The notation in which the certificate's data model is declared.

/// Declares types together with their [`Tree`](super::Tree) form. Fields stand in the order of
/// their elements; `= codec` gives a field's form where it is not the type's own.
///
/// - `pub struct S = "tag" { fields }` is one element.
/// - `pub enum E { V = "tag" { fields }, … }` is one of several elements, and with `in "outer"`
///   after its name, that choice inside an `<outer>`.
/// - `pub union U { V(T), … }` is an enum over types that have their own forms.
macro_rules! tree {
    () => {};
    (@codec) => { $crate::tree::Own };
    (@codec $codec:expr) => { $codec };
    (@shape $tag:literal $($type:ty $(= $codec:expr)?),*) => {
        $crate::tree::Shape::Element($tag, Box::new($crate::tree::Shape::Sequence(vec![
            $($crate::tree::Codec::<$type>::shape(&tree!(@codec $($codec)?))),*
        ])))
    };
    (@named $name:ident $shape:expr) => {
        $crate::tree::Shape::Named(concat!(module_path!(), "::", stringify!($name)), || $shape)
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

        impl $crate::tree::Tree for $name {
            fn starts(tag: &str) -> bool {
                tag == $tag
            }
            fn read(from: &mut $crate::tree::Reader) -> $crate::failure::Checked<Self> {
                from.element($tag, |_from| Ok(Self {
                    $($field: $crate::tree::Codec::read(&tree!(@codec $($codec)?), _from)?),*
                }))
            }
            fn write(&self, to: &mut $crate::tree::Writer) {
                to.element($tag, |_to| {
                    $($crate::tree::Codec::write(&tree!(@codec $($codec)?), &self.$field, _to);)*
                });
            }
            fn shape() -> $crate::tree::Shape {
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

        impl $name {
            const OUTER: &[&'static str] = &[$($outer)?];

            /// The element that stands for this variant.
            pub fn tag(&self) -> &'static str {
                match self { $(Self::$variant { .. } => $tag),* }
            }
        }

        impl $crate::tree::Tree for $name {
            fn starts(tag: &str) -> bool {
                Self::OUTER.first().map_or(matches!(tag, $($tag)|*), |outer| tag == *outer)
            }
            fn read(from: &mut $crate::tree::Reader) -> $crate::failure::Checked<Self> {
                let variant = |from: &mut $crate::tree::Reader| match from.peek() {
                    $(Some($tag) => from.element($tag, |_from| Ok(Self::$variant { $($(
                        $field: $crate::tree::Codec::read(&tree!(@codec $($codec)?), _from)?
                    ),*)? })),)*
                    _ => Err(from.unexpected(concat!("one of" $(, " <", $tag, ">")*))),
                };
                match Self::OUTER.first() {
                    Some(outer) => from.element(outer, variant),
                    None => variant(from),
                }
            }
            fn write(&self, to: &mut $crate::tree::Writer) {
                let variant = |to: &mut $crate::tree::Writer| match self {
                    $(Self::$variant { $($($field),*)? } => to.element($tag, |_to| { $($(
                        $crate::tree::Codec::write(&tree!(@codec $($codec)?), $field, _to);
                    )*)? }),)*
                };
                match Self::OUTER.first() {
                    Some(outer) => to.element(outer, variant),
                    None => variant(to),
                }
            }
            fn shape() -> $crate::tree::Shape {
                tree!(@named $name {
                    let choice = $crate::tree::Shape::Choice(vec![
                        $(tree!(@shape $tag $($($type $(= $codec)?),*)?)),*
                    ]);
                    match Self::OUTER.first() {
                        Some(outer) => $crate::tree::Shape::Element(outer, Box::new(choice)),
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

        impl $crate::tree::Tree for $name {
            fn starts(tag: &str) -> bool {
                $(<$type as $crate::tree::Tree>::starts(tag))||*
            }
            fn read(from: &mut $crate::tree::Reader) -> $crate::failure::Checked<Self> {
                $(if from.peek().is_some_and(<$type as $crate::tree::Tree>::starts) {
                    return $crate::tree::Tree::read(from).map(Self::$variant);
                })*
                Err(from.unexpected(concat!("a supported ", stringify!($name))))
            }
            fn write(&self, to: &mut $crate::tree::Writer) {
                match self { $(Self::$variant(value) => $crate::tree::Tree::write(value, to)),* }
            }
            fn shape() -> $crate::tree::Shape {
                tree!(@named $name $crate::tree::Shape::Choice(vec![
                    $(<$type as $crate::tree::Tree>::shape()),*
                ]))
            }
        }
        tree! { $($rest)* }
    };
}

pub(crate) use tree;
