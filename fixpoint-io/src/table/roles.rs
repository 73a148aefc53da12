//! What people call the columns of their tables.

use crate::fields::Fields;

/// The usual names of one column, the surest first.
#[derive(Clone, Copy)]
pub(crate) struct Role(&'static str);

impl Role {
    pub const TAIL: Self = Self("source src from tail origin start sender node1 vertex1 id1 nodea");
    pub const HEAD: Self =
        Self("target dst to head destination dest tgt trg end receiver recipient node2 vertex2 id2 nodeb");
    pub const WEIGHT: Self = Self("weight weights edgeweight cost distance dist length capacity value wt w");
    pub const TIME: Self =
        Self("time timestamp date datetime unixts unixtime ts epoch created createdat year");
    pub const DIRECTION: Self = Self("type");
    pub const NODE: Self = Self("node id vertex name");
    pub const LABEL: Self = Self("label class category group type");
    pub const OPERATION: Self = Self("op operation action update change edit command");

    /// The column of `header` that has this role.
    pub fn find(self, header: &Fields) -> Option<usize> {
        let ranks = header.iter().enumerate().filter_map(|(index, cell)| Some((self.rank(cell)?, index)));
        ranks.min().map(|(_, index)| index)
    }

    pub fn fits(self, cell: &str) -> bool {
        self.rank(cell).is_some()
    }

    /// Case, punctuation, a unit in brackets and an ending such as that of `FromNodeId` do not count.
    pub fn rank(self, cell: &str) -> Option<usize> {
        let letters = cell.chars().take_while(|letter| !"([".contains(*letter));
        let word = letters.filter(|letter| letter.is_alphanumeric()).collect::<String>().to_lowercase();
        let mut stems = ["", "id", "node", "nodeid", "vertex", "name"]
            .into_iter()
            .filter_map(|end| word.strip_suffix(end));
        stems.find_map(|stem| self.0.split(' ').position(|name| name == stem))
    }
}
