//! Line breaking, in time linear in the text.

use std::fmt::{self, Write};

const WIDTH: usize = 100;
/// Deeply nested groups stop moving right here, so that some of the line is left.
const MAX_INDENT: usize = 60;

/// Which spaces of a group become line breaks when it does not fit on its line.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Breaks {
    All,
    AsNeeded,
}

enum Mark {
    Open { indent: usize, breaks: Breaks },
    Space,
    Close,
}

/// A mark, where it stands in the text, and where the text that has to fit after it ends.
struct Placed {
    mark: Mark,
    byte: usize,
    column: usize,
    reach: usize,
}

/// One long line, marked with nested groups and the spaces where they may break.
#[derive(Default)]
pub(super) struct Layout {
    line: String,
    columns: usize,
    marks: Vec<Placed>,
}

impl Layout {
    pub(super) fn text(&mut self, text: impl fmt::Display) {
        let start = self.line.len();
        // Writing to a string cannot fail.
        let _ = write!(self.line, "{text}");
        self.columns += self.line[start..].chars().count();
    }

    fn mark(&mut self, mark: Mark) {
        self.marks.push(Placed { mark, byte: self.line.len(), column: self.columns, reach: 0 });
    }

    /// A space at which the innermost group may break.
    pub(super) fn space(&mut self) {
        self.mark(Mark::Space);
        self.text(' ');
    }

    /// A group whose later lines start `indent` columns to the right of its first.
    pub(super) fn group(&mut self, indent: usize, breaks: Breaks, fill: impl FnOnce(&mut Self)) {
        self.mark(Mark::Open { indent, breaks });
        fill(self);
        self.mark(Mark::Close);
    }

    /// A group reaches to the first space after it; a space, to the next that is no deeper.
    fn measure(&mut self) {
        let mut next_space = self.columns;
        let mut enclosing = Vec::new();
        let mut level = (next_space, next_space);
        for placed in self.marks.iter_mut().rev() {
            let (group_end, next_at_level) = &mut level;
            match placed.mark {
                Mark::Close => {
                    enclosing.push(std::mem::replace(&mut level, (next_space, next_space)));
                }
                Mark::Space => {
                    placed.reach = std::mem::replace(next_at_level, placed.column);
                    next_space = placed.column;
                }
                Mark::Open { .. } => {
                    placed.reach = *group_end;
                    level = enclosing.pop().unwrap_or(level);
                }
            }
        }
    }

    pub(super) fn write(mut self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.measure();
        // For each open group, its margin and whether every space breaks.
        let mut groups = Vec::new();
        // The current line of output starts at `margin` with this byte and column of the long line.
        let (mut margin, mut byte, mut column) = (0, 0, 0);
        for placed in &self.marks {
            let overflows = || margin + placed.reach - column > WIDTH;
            match placed.mark {
                Mark::Open { indent, breaks } => {
                    let inner = (margin + placed.column - column + indent).min(MAX_INDENT);
                    groups.push((inner, breaks == Breaks::All && overflows()));
                }
                Mark::Close => drop(groups.pop()),
                Mark::Space => {
                    let (inner, broken) = groups.last().copied().unwrap_or_default();
                    if broken || overflows() {
                        write!(out, "{}\n{:inner$}", &self.line[byte..placed.byte], "")?;
                        (margin, byte, column) = (inner, placed.byte + 1, placed.column + 1);
                    }
                }
            }
        }
        out.write_str(&self.line[byte..])
    }
}
