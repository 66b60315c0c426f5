//! A turn ban as the map gives it.

use super::Tags;

pub(crate) enum Via<Node> {
    Node(Node),
    Ways(Vec<i64>),
}

pub(crate) struct Restriction<Node = u32> {
    pub tags: Tags,
    pub from: Vec<i64>,
    pub via: Via<Node>,
    pub to: Vec<i64>,
}
