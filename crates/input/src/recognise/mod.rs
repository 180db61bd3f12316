//! Tells the format from the first lines.

mod keywords;
mod unread;

use triangulation::formats::is_gluing_table_header;

use crate::error::{Result, bail, quoted};
use crate::table::cells::{self, Gap};
use crate::text::{Line, Lines};
use crate::{Format, Kind, Options, fields, graph, signature};

/// How many lines, and bytes of them, may leave the format open. Comments that
/// start with `c` could be arcs, so they are kept too, but count only as bytes.
const MAX_LINES: usize = 100;
const MAX_BYTES: usize = 1 << 22;

/// The format, or why it is one that is not read. Puts back the lines that matter.
pub(crate) fn recognise(lines: &mut Lines, options: Options) -> Result<Format> {
    let format = by_first_lines(lines, options)?;
    let may_be_graph = options.expected != Some(Kind::Triangulation);
    let is_graph = format == Format::EdgeList;
    if (is_graph || format == Format::Facets) && may_be_graph && graph::is_metis(lines, is_graph)? {
        return Ok(Format::Metis);
    }
    Ok(format)
}

/// Reads no further than the first line that settles the format.
fn by_first_lines(lines: &mut Lines, options: Options) -> Result<Format> {
    let (mut seen, mut comments, mut line) = (Vec::<Line>::new(), Vec::new(), Line::default());
    let (mut count, mut bytes, mut format) = (0, 0, None);
    let mut preamble = keywords::Preamble::default();
    let may_be_graph = options.expected != Some(Kind::Triangulation);
    while format.is_none() && count < MAX_LINES && bytes < MAX_BYTES && lines.read(&mut line)? {
        let text = line.text.trim();
        let is_preamble = preamble.holds(text);
        if is_snappea_header(text, options) {
            format = Some(Format::SnapPea);
        } else if seen.is_empty() && graph::is_matrix_market(text) {
            format = Some(Format::MatrixMarket);
        } else if line.number == 1 && graph::is_konect(text) {
            format = Some(Format::EdgeList);
        } else if !line.is_significant() && !is_preamble {
            if !text.is_empty() {
                bytes += usize::from(comments.len() > MAX_BYTES) * MAX_BYTES;
                comments.push(line.clone());
            }
            continue;
        } else if seen.first().map_or(text, |first: &Line| first.text.trim_start()).starts_with('<')
        {
            format = recognise_xml(text);
            if format.is_none() {
                unread::check(text, false)?;
            }
        } else if !graph::is_c_comment(text) && !is_preamble {
            format = keywords::by_keyword(&seen, text, count == 0);
            if format.is_none() {
                unread::check(text, count == 0)?;
                format = recognise_line(text, options);
            }
            // Under a header, numbers are no facet and words no signatures.
            if may_be_graph && format.is_none() && is_edge_list_header(text)
                || may_be_graph
                    && format == Some(Format::Facets)
                    && count > 0
                    && !text.contains(['[', '{', '(', '='])
            {
                format = Some(Format::EdgeList);
            }
            if count == 0 && !may_be_graph && is_lone_word(text) {
                format.get_or_insert(Format::Signature);
            }
            count += 1;
        }
        bytes += line.text.len() + 1;
        seen.push(line.clone());
    }
    let format = format.map_or_else(|| best_guess(&seen, &comments, options), Ok)?;
    // Only the whole of a table shows which of its lines are comments.
    if matches!(format, Format::EdgeList) {
        seen.append(&mut comments);
        seen.sort_by_key(|line| line.number);
    }
    lines.put_back(seen);
    Ok(format)
}

fn is_edge_list_header(text: &str) -> bool {
    let headings = fields::split(text, fields::separator(text));
    !headings.iter().any(|heading| fields::mentions(heading, &["signature", "isosig", "sig"]))
        && graph::named_ends(headings.iter().map(|heading| &**heading)).is_some()
}

/// Only a list opens with a word like this, and a pipe wants it answered now.
/// polymake's properties are in capitals.
fn is_lone_word(text: &str) -> bool {
    !text.contains(|c: char| c.is_whitespace() || ":=[{(".contains(c))
        && !text.chars().all(|c| c.is_ascii_uppercase() || c == '_')
}

/// A graph file may open with a comment that starts in the same way.
fn is_snappea_header(text: &str, options: Options) -> bool {
    let rest =
        text.strip_prefix('%').and_then(|rest| rest.trim_start().strip_prefix("Triangulation"));
    rest.is_some_and(|rest| rest.is_empty() || options.expected != Some(Kind::Graph))
}

fn recognise_xml(text: &str) -> Option<Format> {
    let roots =
        [("<regina", Format::Regina), ("<graphml", Format::GraphMl), (":graphml", Format::GraphMl)];
    roots
        .into_iter()
        .filter_map(|(tag, format)| Some((text.find(tag)?, format)))
        .min_by_key(|found| found.0)
        .map(|found| found.1)
}

/// The format of any file with this line near its start, if that is clear.
pub(crate) fn recognise_line(text: &str, options: Options) -> Option<Format> {
    let words = fields::words(text);
    let dimension = options.signature_dimension();
    let evident = words.iter().filter(|word| signature::is_evident(word, dimension)).count();
    let is_integer = |word: &fields::Field| word.parse::<u64>().is_ok();
    let format = match &words[..] {
        _ if text.starts_with('<') => recognise_xml(text)?,
        _ if let Some(format) = keywords::by_statement(text) => format,
        _ if graph::is_graph6_relative(text) => Format::Graph6,
        _ if text.contains("fromGluings") => Format::Source,
        _ if is_gluing_table_header(text) => Format::Table,
        // Nodes may be named by signatures, as in a graph of Pachner moves.
        _ if evident >= 2 && options.expected == Some(Kind::Graph) => Format::EdgeList,
        _ if evident >= 1 => Format::Signature,
        _ if let Some(format) = graph::numbered_format(&words) => format,
        _ if graph::is_graph6(text) => Format::Graph6,
        _ if is_polymake(text) => Format::Polymake,
        _ if is_facet_list(text, options) => Format::Facets,
        [_, _, ..] if words.iter().all(is_integer) && !text.contains(['[', '{']) => {
            match (words.len(), options.expected) {
                (3.., Some(Kind::Triangulation)) | (4.., None) => Format::Facets,
                _ => Format::EdgeList,
            }
        }
        _ => return None,
    };
    Some(format)
}

fn is_polymake(text: &str) -> bool {
    let is_json = text
        .strip_prefix('{')
        .is_some_and(|rest| rest.is_empty() || rest.trim_start().starts_with('"'));
    let is_property = ["FACETS", "INPUT_FACES"].contains(&fields::without_comment(text).trim());
    is_json || is_property || text.starts_with("_application")
}

/// `[[…`, `name = [[…`, `name := Call([[…`, or one of these up to a line break.
/// Python's tuples count too, unless they could be arcs or the names of nodes.
fn is_facet_list(text: &str, options: Options) -> bool {
    let text = fields::without_comment(text).trim_end();
    let Some(start) = text.find(['[', '{']) else {
        let list = text.split_once('=').map_or(text, |(_, list)| list).trim_start();
        let is_nested = list
            .strip_prefix('(')
            .is_some_and(|rest| rest.is_empty() || rest.trim_start().starts_with('('));
        let is_one_field = || fields::words(list).len() == 1;
        let has_tuples = is_nested
            && options.expected.map_or_else(is_one_field, |kind| kind == Kind::Triangulation);
        return has_tuples || text.ends_with('=') && !text.starts_with('=');
    };
    let (before, after) = (text[..start].trim_end(), text[start + 1..].trim_start());
    (before.is_empty() || before.ends_with(['=', '(']))
        && (after.is_empty()
            || after.starts_with(['[', '{', ']'])
            || after.starts_with('(') && options.expected != Some(Kind::Graph))
}

/// When no line was decisive: an edge list with words for labels, or a list of
/// signatures that are all short or faulty.
fn best_guess(seen: &[Line], comments: &[Line], options: Options) -> Result<Format> {
    // Every label may start with the mark of a comment, as hashtags do.
    let is_arc = |line: &Line| {
        let words = line.text.split([' ', '\t', ',', ';']).take(2);
        words.filter(|word| word.len() > 1 && word.starts_with('#')).count() == 2
    };
    if seen.is_empty() && comments.iter().any(is_arc) {
        return Ok(Format::EdgeList);
    }
    let Some(first) = seen.first() else { bail!("it is empty, or holds only comments") };
    if first.text.trim_start().starts_with('<') {
        bail!("this XML is neither a Regina data file nor GraphML");
    }
    let rows: Vec<_> =
        seen.iter().map(|line| fields::split(&line.text, fields::separator(&line.text))).collect();
    let has_pairs =
        seen.iter().zip(&rows).any(|(line, row)| row.len() >= 2 || line.text.contains(','));
    let has_signatures = || {
        let is_heading = |field: &fields::Field| fields::mentions(field, &["signature", "isosig"]);
        let alike = rows.iter().filter(|row| row.iter().any(|field| signature::resembles(field)));
        2 * alike.count() >= rows.len() || rows.iter().flatten().any(is_heading)
    };
    let has_arcs = || {
        let all = seen.iter().chain(comments);
        let mut widths: Vec<_> =
            all.map(|line| cells::split(&line.text, Gap::Any).0.len()).collect();
        let has_separator = seen.iter().all(|line| line.text.contains(cells::SEPARATORS));
        widths.sort_unstable();
        let is_even =
            widths.chunk_by(PartialEq::eq).any(|alike| 2 * alike.len() > widths.len().max(2));
        rows.iter().all(|row| row.len() <= 3) || is_even || has_separator && widths.len() > 1
    };
    // LGL has a name on each line, and the reader of edge lists says so.
    let has_lgl_comment = comments.first().is_some_and(|line| line.text.split(' ').count() == 2);
    Ok(match options.expected {
        _ if !has_pairs && (first.text.starts_with([':', '&']) || first.text.starts_with(">>")) => {
            Format::Graph6
        }
        Some(Kind::Triangulation | Kind::Link) => Format::Signature,
        _ if graph::is_headless_dimacs(seen) => Format::Dimacs,
        Some(Kind::Graph) if has_pairs || has_lgl_comment && rows.len() > 1 => Format::EdgeList,
        Some(Kind::Graph) => Format::Graph6,
        None if !has_pairs || has_signatures() => Format::Signature,
        None if has_arcs() => Format::EdgeList,
        None => bail!(
            "the format is not recognised; line {} is {}",
            first.number,
            quoted(first.text.trim())
        ),
    })
}
