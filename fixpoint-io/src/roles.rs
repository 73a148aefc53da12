//! What people call the columns of their tables.

use crate::fields::Fields;

/// Only so many columns of a header are looked at.
const COLUMN_LIMIT: usize = 1 << 14;

/// The usual names of one column, the surest first.
#[derive(Clone, Copy)]
pub(crate) struct Role(&'static str);

impl Role {
    pub const TAIL: Self = Self("source src from tail origin start sender node1 vertex1 id1 nodea");
    pub const HEAD: Self =
        Self("target dst to head destination dest tgt trg end receiver recipient node2 vertex2 id2 nodeb");
    pub const WEIGHT: Self = Self("weight weights edgeweight cost distance dist length capacity value wt w");
    /// Those of the weight's names that leave no doubt.
    pub const SURE_WEIGHT: Self = Self("weight weights edgeweight");
    pub const TIME: Self =
        Self("time timestamp date datetime unixts unixtime ts epoch created createdat year");
    /// A column that says `Directed` or `Undirected`, one that says whether an edge is directed, and the opposite.
    pub const DIRECTION: Self = Self("type direction edgetype");
    pub const DIRECTED: Self = Self("directed isdirected");
    pub const UNDIRECTED: Self = Self("undirected isundirected bidirectional twoway");
    pub const NODE: Self = Self("node id vertex name");
    pub const LABEL: Self = Self("label class category group type");
    pub const OPERATION: Self = Self("op operation action update change edit command");
    /// Other names under which a log may say `add` and `delete`.
    pub const EVENT: Self = Self("event eventtype type kind diff");
    pub const DELETED: Self = Self("deleted isdeleted removed isremoved");
    /// A column that numbers the rows, and one that says how two nodes are related.
    pub const INDEX: Self = Self("index idx unnamed0 edge link rownumber");
    pub const RELATION: Self = Self("predicate relation relationship rel interaction");

    pub const fn called(names: &'static str) -> Self {
        Self(names)
    }

    /// Whether numbers under this name could be weights.
    pub fn may_weigh(name: &str) -> bool {
        !Self::TIME.fits(name) && !Self::is_key(name)
    }

    /// Whether numbers under this name stand for things, as those under `user_id` do.
    pub fn is_key(name: &str) -> bool {
        let is_id = |word: &str| word.eq_ignore_ascii_case("id");
        Self::INDEX.fits(name)
            || name.ends_with("Id")
            || name.ends_with("ID")
            || name.rsplit(['_', ' ', '.', '-']).take(1).any(is_id)
    }

    /// Whether numbers under the name `other` could as well be the weights as those that were `chosen`.
    pub fn rivals(chosen: &str, other: &str) -> bool {
        !Self::SURE_WEIGHT.fits(chosen)
            && (Self::WEIGHT.fits(other) || Self("capacity").fits(chosen) && Self::may_weigh(other))
    }

    /// The column of `header` that has this role.
    pub fn find(self, header: &Fields) -> Option<usize> {
        let cells = header.iter().take(COLUMN_LIMIT).enumerate();
        cells.filter_map(|(index, cell)| Some((self.rank(cell)?, index))).min().map(|(_, index)| index)
    }

    pub fn fits(self, cell: &str) -> bool {
        self.rank(cell).is_some()
    }

    /// Case, punctuation, a unit in brackets, an ending such as that of `FromNodeId` and a type as in Neo4j's
    /// `weight:float` do not count.
    pub fn rank(self, cell: &str) -> Option<usize> {
        const TYPES: [&str; 6] = [":float", ":double", ":int", ":long", ":string", ":boolean"];
        let letters = cell.trim_start_matches([' ', '(', '[']).chars();
        let letters = letters.take_while(|letter| !"([".contains(*letter)).take(200);
        let name = letters.collect::<String>().to_lowercase();
        let name = TYPES.iter().find_map(|end| name.strip_suffix(end)).unwrap_or(&name);
        let name = name
            .rsplit_once(':')
            .filter(|(_, end)| matches!(*end, "start_id" | "end_id"))
            .map_or(name, |it| it.1);
        let word = name.replace(|letter: char| !letter.is_alphanumeric(), "");
        let mut stems = ["", "id", "node", "nodeid", "vertex", "name"]
            .into_iter()
            .filter_map(|end| word.strip_suffix(end));
        stems.find_map(|stem| self.0.split(' ').position(|name| name == stem))
    }
}
