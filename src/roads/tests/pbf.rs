//! Just enough of the PBF format to write a test's map.

pub(super) type TagList = Vec<(String, String)>;

/// A role, whether it is a way, and its id.
pub(super) type Member = (String, bool, i64);

fn varint(mut value: u64, to: &mut Vec<u8>) {
    while value >= 0x80 {
        to.push(value as u8 | 0x80);
        value >>= 7;
    }
    to.push(value as u8);
}

fn zigzag(value: i64) -> u64 {
    ((value << 1) ^ (value >> 63)) as u64
}

fn deltas(values: impl Iterator<Item = i64>) -> impl Iterator<Item = u64> {
    values.scan(0, |last, value| Some(zigzag(value - std::mem::replace(last, value))))
}

#[derive(Default)]
pub(super) struct Message(pub Vec<u8>);

impl Message {
    pub fn number(mut self, field: u64, value: u64) -> Self {
        varint(field << 3, &mut self.0);
        varint(value, &mut self.0);
        self
    }

    pub fn bytes(mut self, field: u64, bytes: &[u8]) -> Self {
        varint(field << 3 | 2, &mut self.0);
        varint(bytes.len() as u64, &mut self.0);
        self.0.extend(bytes);
        self
    }

    fn packed(self, field: u64, values: impl Iterator<Item = u64>) -> Self {
        let mut bytes = Vec::new();
        values.for_each(|value| varint(value, &mut bytes));
        self.bytes(field, &bytes)
    }
}

/// `field` says how the contents claim to be compressed: 1 is not at all.
pub(super) fn blob(kind: &str, field: u64, contents: &[u8]) -> Vec<u8> {
    let blob = Message::default().bytes(field, contents).0;
    let header = Message::default().bytes(1, kind.as_bytes()).number(3, blob.len() as u64).0;
    [&(header.len() as u32).to_be_bytes()[..], &header, &blob].concat()
}

pub(super) fn header(features: &[&str]) -> Vec<u8> {
    blob(
        "OSMHeader",
        1,
        &features.iter().fold(Message::default(), |header, feature| header.bytes(4, feature.as_bytes())).0,
    )
}

#[derive(Default)]
pub(super) struct Block {
    strings: Vec<String>,
    groups: Vec<Message>,
}

impl Block {
    fn string(&mut self, text: &str) -> u64 {
        self.strings.push(text.to_owned());
        self.strings.len() as u64
    }

    fn element(&mut self, id: u64, tags: &TagList) -> Message {
        let (keys, values): (Vec<u64>, Vec<u64>) =
            tags.iter().map(|(key, value)| (self.string(key), self.string(value))).unzip();
        Message::default().number(1, id).packed(2, keys.into_iter()).packed(3, values.into_iter())
    }

    pub fn node(&mut self, id: i64, lat: i32, lon: i32, tags: &TagList) {
        let node = self.element(zigzag(id), tags).number(8, zigzag(lat.into())).number(9, zigzag(lon.into()));
        self.groups.push(Message::default().bytes(1, &node.0));
    }

    pub fn way(&mut self, id: i64, nodes: &[i64], locations: &[[i32; 2]], tags: &TagList) {
        let along = |axis: usize| deltas(locations.iter().map(move |at| at[axis].into()));
        let way = self.element(id as u64, tags).packed(8, deltas(nodes.iter().copied()));
        let way = way.packed(9, along(0)).packed(10, along(1));
        self.groups.push(Message::default().bytes(3, &way.0));
    }

    pub fn relation(&mut self, id: i64, members: &[Member], tags: &TagList) {
        let roles: Vec<u64> = members.iter().map(|(role, ..)| self.string(role)).collect();
        let relation = self.element(id as u64, tags).packed(8, roles.into_iter());
        let relation = relation
            .packed(9, deltas(members.iter().map(|member| member.2)))
            .packed(10, members.iter().map(|member| member.1.into()));
        self.groups.push(Message::default().bytes(4, &relation.0));
    }

    pub fn file(&self) -> Vec<u8> {
        let strings = self
            .strings
            .iter()
            .fold(Message::default().bytes(1, b""), |table, text| table.bytes(1, text.as_bytes()));
        let block = self
            .groups
            .iter()
            .fold(Message::default().bytes(1, &strings.0), |block, group| block.bytes(2, &group.0));
        [header(&["OsmSchema-V0.6"]), blob("OSMData", 1, &block.0)].concat()
    }
}
