//! Positions in the problem's lists, each with a type of its own.

/// Declares a position in one kind of list. Stored as a plain number.
macro_rules! id {
    ($(#[$attribute:meta])* $name:ident) => {
        $(#[$attribute])*
        #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
        #[derive(serde::Serialize, serde::Deserialize)]
        pub(crate) struct $name(pub u32);

        impl $name {
            #[inline(always)]
            pub fn new(index: usize) -> Self {
                Self(index as u32)
            }

            #[inline(always)]
            pub fn index(self) -> usize {
                self.0 as usize
            }
        }

        impl index_vec::Idx for $name {
            #[inline(always)]
            fn from_usize(index: usize) -> Self {
                Self::new(index)
            }

            #[inline(always)]
            fn index(self) -> usize {
                Self::index(self)
            }
        }
    };
}

pub(crate) use id;

id!(CustomerId);
id!(VehicleId);
id! {
    /// A row or column of the travel matrix: the depots in order, then the customers.
    Site
}
