//! Choosing the column of weights.

use super::ends::Ends;
use super::flag;
use crate::assumption::Doubt;
use crate::fields::Fields;
use crate::roles::Role;
use crate::stamp::is_epoch;
use crate::table::Table;

/// Only so many columns are tried as other weights.
const COLUMN_LIMIT: usize = 100;

/// By its name, or else by its place after the ends. Those columns that are `taken` have another role.
pub(super) fn choose(table: &Table, names: &Fields, ends: &Ends, taken: &[usize]) -> Option<usize> {
    let next = ends.tail.max(ends.head) + 1;
    let is_weight = |name| !Role::TIME.fits(name) && table.is_numeric(next);
    let placed = (ends.by_place && names.get(next).is_none_or(is_weight)).then_some(next);
    Role::WEIGHT
        .find(names)
        .or(placed)
        .filter(|index| !taken.contains(index) && ![ends.tail, ends.head].contains(index))
}

/// What to say if the `weight` that was chosen may be something else, or another column may have the weights.
pub(super) fn doubt(table: &Table, ends: &Ends, weight: Option<usize>, taken: &[usize]) -> Option<Doubt> {
    let (line, names) = (table.line(), &table.names);
    let reading = |weight| flag(ends.tail, ends.head, weight);
    let is_free = |index: &usize| {
        let counts_rows = *index == 0 && names.get(0) == Some("");
        ![Some(ends.tail), Some(ends.head), weight].contains(&Some(*index))
            && !taken.contains(index)
            && !counts_rows
    };
    let may_weigh = |&index: &usize| {
        table.is_numeric(index)
            && names.get(index).map_or_else(|| !table.is_all(index, is_epoch), |name| !Role::is_key(name))
    };
    let mut others = (0..table.width().min(COLUMN_LIMIT)).filter(is_free).filter(may_weigh);
    let Some(weight) = weight else {
        let other = others.find(|&index| !table.is_all(index, |cell| cell == "1"))?;
        let doubt =
            Doubt::new(line, format!("{} is not read as weights, so each is 1", table.describe(other)));
        let more =
            others.take(2).map(|other| (reading(Some(other)), format!("reads {}", table.describe(other))));
        return Some(more.fold(doubt.or(reading(Some(other)), "reads it"), |doubt, (flag, effect)| {
            doubt.or(flag, effect)
        }));
    };
    let column = table.describe(weight);
    if names.get(weight).is_none() && table.is_all(weight, is_epoch) {
        let doubt = Doubt::new(line, format!("{column} looks like times, but is read as weights"));
        return Some(
            doubt.or(reading(None), "ignores it").or(format!("--time-column {}", weight + 1), "reads a log"),
        );
    }
    if names.get(weight).is_some_and(|name| Role::is_key(name) && !Role::WEIGHT.fits(name)) {
        return Some(
            Doubt::new(line, format!("{column} is read as weights")).or(reading(None), "ignores it"),
        );
    }
    let named = names.get(weight).filter(|name| Role::WEIGHT.fits(name));
    let other = others
        .filter(|&index| names.get(index).is_none_or(Role::may_weigh) && !table.is_all(index, is_epoch))
        .find(|&index| named.is_none_or(|name| Role::rivals(name, names.get(index).unwrap_or_default())))?;
    let doubt = Doubt::new(line, format!("{column} is read as weights"));
    Some(doubt.or(reading(Some(other)), format!("reads {} instead", table.describe(other))))
}
