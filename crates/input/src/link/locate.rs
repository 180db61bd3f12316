//! Where a line has its code, among a name and other words.

use std::ops::Range;

use link_diagram::Code;

const OPENERS: [char; 3] = ['[', '(', '{'];
const CLOSERS: [char; 3] = [']', ')', '}'];

pub(super) fn is_gap(c: char) -> bool {
    c.is_whitespace() || ",;:=|\"'".contains(c)
}

/// The brackets that the text leaves open, and the most that are open at once.
pub(super) fn depths(text: &str) -> (isize, isize) {
    text.bytes().fold((0, 0), |(depth, most), byte| match byte {
        b'[' | b'(' | b'{' => (depth + 1, most.max(depth + 1)),
        b']' | b')' | b'}' => (depth - 1, most),
        _ => (depth, most),
    })
}

/// The length of the part of a code that starts the text: up to a closing bracket, or to the end of a word.
fn piece(text: &str) -> Option<usize> {
    let inner = text.strip_prefix("Link").unwrap_or(text);
    let inside = inner.trim_start_matches(|c: char| OPENERS.contains(&c) || c.is_whitespace());
    let is_list = inner.starts_with(OPENERS)
        && (inside.starts_with(|c: char| {
            c.is_ascii_digit() || "-−+".contains(c) || CLOSERS.contains(&c)
        }) || Code::declared_by(inside).is_some());
    let is_bare_crossing = text.strip_prefix('X').is_some_and(|rest| {
        rest.bytes().take(4).filter(|&byte| byte.is_ascii_digit() || byte == b',').count() == 4
    });
    if is_bare_crossing {
        return Some(text.find(char::is_whitespace).unwrap_or(text.len()));
    }
    if !is_list && Code::declared_by(text).is_none() {
        return None;
    }
    // SnapPy's flips are a second list after the first.
    let has_flips = text.starts_with("DT:")
        && text.split_once(']').is_some_and(|(_, rest)| {
            let flips = rest.trim_start_matches([',', ' ']).strip_prefix('[');
            flips.is_some_and(|flips| flips.starts_with(['0', '1']))
        });
    // The passes of a signed Gauss code may have a cell each.
    let is_pass =
        |cell: &str| Code::declared_by(cell) == Some(Code::Gauss) && !cell.starts_with(['G', 'g']);
    let is_signed =
        is_pass(text) && text.split('\t').all(|cell| is_pass(cell) || cell.trim().is_empty());
    let mut depth = 0;
    let end = text.find(|c: char| {
        depth += i32::from(OPENERS.contains(&c)) - i32::from(CLOSERS.contains(&c));
        depth <= 0
            && (CLOSERS.contains(&c) && !has_flips || ";\"".contains(c) || c == '\t' && !is_signed)
    });
    Some(end.map_or(text.len(), |end| end + usize::from(text[end..].starts_with(CLOSERS))))
}

/// The longest code that has brackets or declares itself. Pieces that are equally deep make up one.
pub(super) fn bracketed(text: &str) -> Option<Range<usize>> {
    let (mut best, mut last, mut start) = (0..0, None::<(Range<usize>, isize)>, 0);
    while let Some(skipped) = text[start..].find(|c| !is_gap(c)) {
        let is_adjacent = text[start..start + skipped].chars().all(|c| ", \t\n".contains(c));
        start += skipped;
        let rest = &text[start..];
        let Some(length) = piece(rest) else {
            // Each start inside a run of brackets would go through all of it again.
            let after =
                rest.trim_start_matches(|c: char| OPENERS.contains(&c) || c.is_whitespace());
            start = text.len() - after.len() + after.find(is_gap).unwrap_or(after.len());
            last = None;
            continue;
        };
        let depth = depths(&rest[..length]).1;
        let first =
            last.filter(|own| is_adjacent && own.1 == depth).map_or(start, |own| own.0.start);
        start += length;
        if start - first > best.len() {
            best = first..start;
        }
        last = Some((first..start, depth));
    }
    // A bracket too many is a fault in the code, and no part of a name.
    let after = text[best.end..].trim_start_matches([',', ' ']);
    let is_broken = depths(&text[best.end..]).0 < 0
        || after.starts_with(OPENERS) && text[best.end..].starts_with(',') && depths(text).0 != 0;
    let end = if is_broken { text.len() } else { best.end };
    (!best.is_empty()).then_some(best.start..end)
}

/// The whole numbers that end the line, after its last tab if there are several there.
pub(super) fn numbers(text: &str) -> Option<Range<usize>> {
    let text = text.trim_end_matches(is_gap);
    let words = text.rsplit(is_gap).filter(|word| !word.is_empty());
    let first = words.take_while(|word| word.parse::<i64>().is_ok()).last()?;
    let start = first.as_ptr().addr() - text.as_ptr().addr();
    let cell = text.rfind('\t').filter(|&tab| tab > start && text[tab + 1..].contains(is_gap));
    Some(cell.map_or(start, |tab| tab + 1)..text.len())
}
