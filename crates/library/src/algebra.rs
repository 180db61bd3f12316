//! Categories and groups, as a user names them.

use std::path::Path;
use std::sync::LazyLock;

use apps::{Category, Group};
use mso_engine::Memo;

use crate::error::quoted;
use crate::{Error, Result};

/// A loop in Python names the same one for each input, and should not check and compile it again.
const KEPT: usize = 8;

/// The category in the file of this name, or else the [built-in](Category::named) one.
///
/// # Errors
/// If there is neither, or as for [`Category::read`].
pub fn open_category(name: impl AsRef<Path>) -> Result<Category> {
    static KNOWN: LazyLock<Memo<(bool, String), Category>> =
        LazyLock::new(|| Memo::with_capacity(KEPT));
    let (mut path, name) = (name.as_ref().to_owned(), name.as_ref().to_string_lossy());
    // The published collections have a folder for each category.
    if path.join("F.txt").is_file() {
        path.push("F.txt");
    }
    let is_file = path.exists() && !path.is_dir() || name.contains(['/', '\\', '.']);
    let text = if is_file { courcelle_input::read_text(&path)? } else { name.into() };
    KNOWN.get_or_make((is_file, text), |(_, text)| match is_file {
        true => Category::read(text).map_err(|error| Error::from(error).about(path.display())),
        false => Ok(Category::named(text)?),
    })
}

/// The group that this name or these permutations stand for.
///
/// # Errors
/// If there is none, or it is beyond a limit.
pub fn open_group(text: &str) -> Result<Group> {
    static KNOWN: LazyLock<Memo<String, Group>> = LazyLock::new(|| Memo::with_capacity(2));
    KNOWN.get_or_make(text.into(), |text| {
        text.parse().map_err(|error: mso::Error| {
            let message = format!("the group {}: {error}", quoted(text));
            if error.is_group_too_large() { Error::limit(message) } else { Error::input(message) }
        })
    })
}
