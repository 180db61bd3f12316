//! Regina's `.rga` data files, of the second and third generations.

use quick_xml::Reader;
use quick_xml::events::{BytesStart, Event};

use super::adjacency::{Side, from_sides};
use super::packet_tree::{PacketTree, ROOT};
use super::scanner::number;
use super::{Item, read_snappea};
use crate::error::{Error, Result, bail, quoted};
use crate::limits::check_size;
use crate::{Perm, Triangulation};

/// Reads the triangulations in the XML of a Regina data file, in the order of its tree and with
/// their packet labels. SnapPea packets count, as do anonymous ones that are given a place. Damaged
/// XML ends the list with an error.
pub fn read_regina(xml: &str) -> Vec<Item> {
    let mut reader = Reader::from_str(xml);
    reader.config_mut().expand_empty_elements = true;
    let mut document = Document { open: Vec::new(), tree: PacketTree::new() };
    let outcome = document.read(&mut reader);
    let mut items = document.tree.into_items();
    if let Err(error) = outcome {
        let before = xml.bytes().take(reader.buffer_position() as usize);
        let line = 1 + before.filter(|&byte| byte == b'\n').count();
        items.push(Item::new(None, Err(error.at(format_args!("line {line}")))));
    }
    items
}

fn damaged(error: impl std::fmt::Display) -> Error {
    Error::new(format!("damaged XML: {error}"))
}

fn attribute(element: &BytesStart, name: &str) -> Result<Option<String>> {
    let found = element.try_get_attribute(name).map_err(damaged)?;
    found.map(|found| Ok(found.unescape_value().map_err(damaged)?.into_owned())).transpose()
}

/// An open element.
struct Frame {
    label: Option<String>,
    role: Role,
    /// The packet that it is or lies in.
    packet: usize,
    is_anonymous: bool,
}

enum Role {
    /// A second-generation packet that holds a triangulation of this dimension.
    Packet(usize),
    /// The parent of simplices.
    List(Result<List>),
    Simplex(String),
    SnapPea(String),
    Other,
}

struct Document {
    open: Vec<Frame>,
    tree: PacketTree,
}

const MAX_DEPTH: usize = 100_000;

impl Document {
    fn read(&mut self, reader: &mut Reader<&[u8]>) -> Result<()> {
        loop {
            match reader.read_event().map_err(damaged)? {
                Event::Start(element) => self.start(&element)?,
                Event::End(_) => self.end(),
                Event::Text(text) => self.text(&text),
                Event::CData(text) => self.text(&text),
                Event::GeneralRef(name) => {
                    let reference = format!("&{};", String::from_utf8_lossy(&name));
                    self.text(quick_xml::escape::unescape(&reference).map_err(damaged)?.as_bytes());
                }
                Event::Eof if self.open.is_empty() => return Ok(()),
                Event::Eof => bail!("the Regina data file ends too early"),
                _ => {}
            }
        }
    }

    fn text(&mut self, more: &[u8]) {
        if let Some(Frame { role: Role::Simplex(text) | Role::SnapPea(text), .. }) =
            self.open.last_mut()
        {
            text.push_str(&String::from_utf8_lossy(more));
        }
    }

    fn start(&mut self, element: &BytesStart) -> Result<()> {
        if self.open.len() == MAX_DEPTH {
            return Err(Error::limit(format!(
                "elements are nested beyond the limit of {MAX_DEPTH}"
            )));
        }
        let parent = self.open.last();
        let mut label = attribute(element, "label")?;
        let name = element.name();
        let role = match (name.as_ref(), parent.map(|parent| &parent.role)) {
            (b"regina" | b"reginadata", None) => Role::Other,
            (other, None) => bail!(
                "the root element {} is not Regina's",
                quoted(&String::from_utf8_lossy(other))
            ),
            (b"packet", _) => {
                match attribute(element, "typeid")?.and_then(|id| id.trim().parse().ok()) {
                    Some(15) => Role::Packet(2),
                    Some(3) => Role::Packet(3),
                    Some(11) => Role::Packet(4),
                    Some(id @ 105..=115) => Role::Packet(id - 100),
                    _ => Role::Other,
                }
            }
            (b"tri", _) => Role::List(List::third_generation(element)),
            (
                b"triangles" | b"tetrahedra" | b"pentachora" | b"simplices",
                Some(&Role::Packet(dimension)),
            ) => {
                label = parent.and_then(|parent| parent.label.clone());
                Role::List(List::second_generation(element, dimension))
            }
            (b"triangle" | b"tet" | b"pent" | b"simplex", Some(Role::List(..))) => {
                Role::Simplex(String::new())
            }
            (b"snappeadata", _) => Role::SnapPea(String::new()),
            (b"snappea", _) => {
                label = parent.and_then(|parent| parent.label.clone());
                Role::SnapPea(String::new())
            }
            _ => Role::Other,
        };
        let is_anonymous =
            name.as_ref() == b"anon" || parent.is_some_and(|parent| parent.is_anonymous);
        let above = parent.map_or(ROOT, |parent| parent.packet);
        let packet = match name.as_ref() {
            b"anon" => self.tree.add(None),
            b"anonref" => self.place(element, above, label.as_deref())?,
            b"packet" | b"tri" | b"snappeadata" => self.tree.add(Some(above)),
            _ if is_anonymous && attribute(element, "id")?.is_some() => self.tree.add(Some(above)),
            _ => above,
        };
        if is_anonymous
            && name.as_ref() != b"anonref"
            && let Some(id) = attribute(element, "id")?
        {
            self.tree.set_id(packet, id);
        }
        self.open.push(Frame { label, role, packet, is_anonymous });
        Ok(())
    }

    /// Returns the packet that an `<anonref>` stands for. Its label replaces the packet's own.
    fn place(&mut self, element: &BytesStart, parent: usize, label: Option<&str>) -> Result<usize> {
        let id = attribute(element, "id")?.unwrap_or_default();
        let Some(packet) = self.tree.place(&id, parent) else {
            let cause = format!(
                "`anonref` has the id {}, which no earlier anonymous packet has",
                quoted(&id)
            );
            let missing = self.tree.add(Some(parent));
            self.tree.items(missing).push(Item::new(label, Err(Error::new(cause))));
            return Ok(missing);
        };
        if let (Some(item), Some(label)) = (self.tree.items(packet).first_mut(), label) {
            item.label =
                Some(label.to_owned()).filter(|label| !label.is_empty()).or(item.label.take());
        }
        Ok(packet)
    }

    fn end(&mut self) {
        let Some(Frame { label, role, packet, .. }) = self.open.pop() else {
            return;
        };
        match role {
            Role::List(list) => self
                .tree
                .items(packet)
                .push(Item::new(label.as_deref(), list.and_then(List::finish))),
            Role::Simplex(text) => {
                if let Some(Frame { role: Role::List(result), .. }) = self.open.last_mut()
                    && let Ok(list) = result
                    && let Err(error) = list.add_simplex(&text)
                {
                    *result = Err(error);
                }
            }
            Role::SnapPea(text) => {
                for item in read_snappea(&text) {
                    let label = label.iter().chain(&item.label).find(|label| !label.is_empty());
                    self.tree
                        .items(packet)
                        .push(Item::new(label.map(String::as_str), item.triangulation));
                }
            }
            Role::Packet(_) | Role::Other => {}
        }
    }
}

/// The simplices of one triangulation, as far as they have been read.
struct List {
    dimension: usize,
    size: usize,
    is_packed: bool,
    sides: Vec<Side>,
}

impl List {
    fn third_generation(element: &BytesStart) -> Result<Self> {
        let is_packed = match attribute(element, "perm")?.as_deref() {
            Some("imagepack") => true,
            Some("index") => false,
            _ => bail!("the attribute `perm` must be `index` or `imagepack`"),
        };
        Self::new(required_number(element, "dim")?, required_number(element, "size")?, is_packed)
    }

    fn second_generation(element: &BytesStart, dimension: usize) -> Result<Self> {
        let name = ["ntriangles", "ntet", "npent"].get(dimension - 2).unwrap_or(&"size");
        Self::new(dimension, required_number(element, name)?, dimension > 2)
    }

    fn new(dimension: usize, size: usize, is_packed: bool) -> Result<Self> {
        check_size(dimension, size)?;
        Ok(List { dimension, size, is_packed, sides: Vec::new() })
    }

    fn add_simplex(&mut self, text: &str) -> Result<()> {
        let degree = self.dimension + 1;
        let simplex = self.sides.len() / degree;
        let words: Vec<&str> = text.split_whitespace().take(2 * degree + 1).collect();
        if words.len() != 2 * degree {
            bail!(
                "simplex {simplex} does not have {degree} pairs of a neighbour and a permutation"
            );
        }
        for &[neighbour, code] in words.as_chunks().0 {
            let side = self
                .side(neighbour, code)
                .map_err(|error| error.at(format_args!("simplex {simplex}")))?;
            self.sides.push(side);
        }
        Ok(())
    }

    fn side(&self, neighbour: &str, code: &str) -> Result<Side> {
        if neighbour == "-1" {
            return Ok(None);
        }
        let degree = self.dimension + 1;
        let perm = code.parse::<i64>().ok().and_then(|code| match code {
            // The oldest files wrote the pack as a signed byte.
            -128..0 if self.is_packed && degree == 4 => {
                Perm::from_image_pack(4, (code + 256) as u64)
            }
            ..0 => None,
            _ if self.is_packed => Perm::from_image_pack(degree, code as u64),
            _ => Perm::from_sign_index(degree, code as u64),
        });
        let Some(perm) = perm else { bail!("{} is not the code of a permutation", quoted(code)) };
        Ok(Some((number(neighbour)?, perm)))
    }

    fn finish(self) -> Result<Triangulation> {
        let listed = self.sides.len() / (self.dimension + 1);
        if listed != self.size {
            bail!("the triangulation announces {} simplices but lists {listed}", self.size);
        }
        from_sides(self.dimension, &self.sides)
    }
}

fn required_number(element: &BytesStart, name: &str) -> Result<usize> {
    let Some(value) = attribute(element, name)? else { bail!("the attribute `{name}` is missing") };
    number(value.trim())
}
