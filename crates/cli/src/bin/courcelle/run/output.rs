//! The file of `-o`, which is replaced whole or not at all.

use std::fs;
use std::io::{self, Write};
use std::path::Path;

/// Writes beside the file and then renames, so that a full disk leaves the old content.
pub(crate) fn replace_file(path: &Path, text: &str) -> io::Result<()> {
    let old = fs::metadata(path).ok();
    // A device or a pipe is written to, and a link to nothing has no content to keep.
    if old.as_ref().map_or(path.is_symlink(), |old| !old.is_file()) {
        return fs::write(path, text);
    }
    let target = if old.is_some() { path.canonicalize()? } else { path.to_owned() };
    if old.is_some() {
        // A rename would also replace a file that may not be written.
        fs::File::options().append(true).open(&target)?;
    }
    let folder = target.parent().unwrap_or(Path::new("."));
    // `File::create` gives a new file its usual permissions, where a temporary one is private.
    let mut draft = tempfile::Builder::new()
        .prefix(".courcelle")
        .make_in(folder, |path| fs::File::create_new(path))?;
    if let Some(old) = old {
        draft.as_file().set_permissions(old.permissions())?;
    }
    draft.as_file_mut().write_all(text.as_bytes())?;
    draft.as_file().sync_all()?;
    draft.persist(target).map(drop).map_err(|failure| failure.error)
}
