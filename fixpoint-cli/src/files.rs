//! The files of a call, which must not get in each other's way.

use std::path::{Path, PathBuf};

use crate::failure::{Failure, shown};

#[derive(Default)]
pub struct Files<'a> {
    pub inputs: Vec<&'a Path>,
    /// Each after the option that names it.
    pub outputs: Vec<(&'static str, &'a Path)>,
    /// The checkpoint that is resumed. Only `--save` may replace it.
    pub checkpoint: Option<&'a Path>,
}

impl Files<'_> {
    /// How many of the inputs are standard input.
    pub fn dashes(&self) -> usize {
        self.inputs.iter().filter(|&&input| input == Path::new("-")).count()
    }

    pub fn check(&self) -> Result<(), Failure> {
        let refuse = |message| Err(Failure::Usage(message));
        if self.dashes() > 1 {
            return refuse("only one file can be read from standard input".into());
        }
        let mut written = Vec::new();
        for &(option, output) in &self.outputs {
            if output == Path::new("-") {
                return refuse(format!("{option} needs a file: standard output is for results"));
            }
            let Some(target) = regular_file(output) else { continue };
            let mut inputs =
                self.inputs.iter().copied().chain(self.checkpoint.filter(|_| option != "--save"));
            if inputs.any(|input| regular_file(input).as_ref() == Some(&target)) {
                return refuse(format!("{option} would overwrite the input {}", shown(output)));
            }
            if let Some((other, _)) = written.iter().find(|(_, file)| *file == target) {
                return refuse(format!("{other} and {option} both name {}", shown(output)));
            }
            written.push((option, target));
        }
        Ok(())
    }
}

/// The full path of the regular file that is at `path`, or that writing there would create.
pub fn regular_file(path: &Path) -> Option<PathBuf> {
    if path.exists() {
        return path.canonicalize().ok().filter(|file| file.is_file());
    }
    // A link to nothing says where.
    let links = std::iter::successors(std::path::absolute(path).ok(), |link| {
        Some(link.parent()?.join(link.read_link().ok()?))
    });
    let target = links.take(40).last()?;
    Some(target.parent()?.canonicalize().ok()?.join(target.file_name()?))
}
