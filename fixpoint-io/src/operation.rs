//! The words that say what a row does.

/// What the first word of an update asks for.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Operation {
    Insert,
    Remove,
    Label,
    Commit,
}

const INSERT: &str = "add added insert inserted create created set update upsert follow connect link up";
const REMOVE: &str = "del delete deleted remove removed drop unfollow disconnect unlink down";

impl Operation {
    /// By the few words that mark a line as an update, and so end any title above it.
    pub fn named(word: &str) -> Option<Self> {
        match word {
            "+" | "a" | "add" | "u" | "set" => Some(Self::Insert),
            "-" | "d" | "del" | "delete" => Some(Self::Remove),
            "label" => Some(Self::Label),
            "commit" => Some(Self::Commit),
            _ => None,
        }
    }

    /// By any usual word, in any case, and also as in `add_edge`.
    pub fn spelled(word: &str) -> Option<Self> {
        Self::named(word).or_else(|| {
            let word = Some(word).filter(|word| word.len() <= 16)?.to_ascii_lowercase();
            let word = word
                .strip_prefix("edge")
                .or(word.strip_suffix("edge"))
                .map_or(&*word, |it| it.trim_matches(['_', '-', ' ', '.']));
            let has = |words: &str| words.split(' ').any(|known| known == word);
            Self::named(word).or(has(INSERT).then_some(Self::Insert)).or(has(REMOVE).then_some(Self::Remove))
        })
    }

    /// In a column that is known to hold operations, where a number or a letter will do.
    pub fn in_column(cell: &str) -> Option<Self> {
        match cell {
            "1" | "+1" | "i" | "I" | "c" => Some(Self::Insert),
            "-1" => Some(Self::Remove),
            _ => Self::spelled(cell),
        }
    }
}
