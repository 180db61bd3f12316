//! Untrusted text, made harmless and measured.

/// The most characters shown of a node's or arc's label.
pub(crate) const SHORT: usize = 24;
/// The most characters shown of a title or a name in a legend.
pub(crate) const LONG: usize = 100;

/// Text of bounded length with only printable characters.
pub(crate) struct Plain(String);

impl Plain {
    /// Keeps `limit` characters, spelling out those that XML forbids or that would move
    /// or reorder other text.
    pub(crate) fn new(text: &str, limit: usize) -> Self {
        let mut plain = String::new();
        for (index, c) in text.chars().enumerate() {
            if index == limit {
                plain.push('…');
                break;
            }
            let reorders = matches!(c, '\u{61c}' | '\u{200e}' | '\u{200f}' | '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}');
            if c.is_control() || reorders || matches!(c, '\u{fffe}' | '\u{ffff}') {
                plain.extend(c.escape_default());
            } else {
                plain.push(c);
            }
        }
        Self(plain)
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// An estimate, since the viewer chooses the font.
    pub(crate) fn width(&self, font_size: f64) -> f64 {
        let ems = self.0.chars().map(|c| match c {
            'i' | 'j' | 'l' | 'f' | 't' | 'r' | 'I' | ' ' | '.' | ',' | ':' | '(' | ')' | '-' => {
                0.36
            }
            'm' | 'w' | 'M' | 'W' | '@' | '%' | '…' | '\u{2e80}'.. => 1.0,
            'a'..='z' | '0'..='9' => 0.61,
            _ => 0.75,
        });
        ems.sum::<f64>() * font_size
    }

    pub(crate) fn xml(&self) -> String {
        self.0
            .replace('&', "&amp;")
            .replace('<', "&lt;")
            .replace('>', "&gt;")
            .replace('"', "&quot;")
            .replace('\'', "&#39;")
    }

    /// A quoted DOT string. Graphviz expands both backslash codes and entities in these.
    pub(crate) fn dot(&self) -> String {
        let escaped = self.0.replace('\\', "\\\\").replace('"', "\\\"").replace('&', "&amp;");
        format!("\"{escaped}\"")
    }
}
