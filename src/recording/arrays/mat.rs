//! MATLAB's format of versions 5 to 7: nested elements, each with a type and a size.

use miniz_oxide::DataFormat;

use super::variable::{Array, Bytes, Value, Variable, size_of};
use super::workspace::{OBJECT, Workspace, damaged, member_name};
use crate::error::Result;
use crate::recording::bytes::{Kind, NumberType, unsigned};
use crate::recording::compression::Inflater;
use crate::recording::encoding::decode_label;
use crate::recording::limits;

const MATRIX: usize = 14;
const COMPRESSED: usize = 15;
const UTF8: usize = 16;

const CELL_CLASS: u64 = 1;
const STRUCT_CLASS: u64 = 2;
const CHAR_CLASS: u64 = 4;
const NUMBER_CLASSES: std::ops::RangeInclusive<u64> = 6..=15;
const COMPLEX_FLAG: u64 = 0x800;

/// Bytes of a name that are kept. MATLAB allows 63.
const LONGEST_NAME: usize = 128;

struct Element<'a> {
    code: usize,
    content: Bytes<'a>,
}

struct Reader<'a> {
    big_endian: bool,
    workspace: Workspace<'a>,
}

pub fn read(bytes: &[u8]) -> Result<Vec<Variable<'_>>> {
    let mut rest = Bytes::new(bytes.into());
    let big_endian = rest.take(128).ok_or_else(damaged)?.ends_with(b"MI");
    let mut reader = Reader { big_endian, workspace: Workspace::default() };
    while rest.len() >= 8 {
        let mut element = reader.element(&mut rest)?;
        if element.code == COMPRESSED {
            let mut unpacked = reader.unpack(&element.content)?;
            element = reader.element(&mut unpacked)?;
        }
        reader.matrix(element, None, 0)?;
    }
    Ok(reader.workspace.variables)
}

impl<'a> Reader<'a> {
    fn word(&self, bytes: &[u8]) -> usize {
        unsigned(&bytes[..4], self.big_endian) as usize
    }

    fn element(&self, rest: &mut Bytes<'a>) -> Result<Element<'a>> {
        let first = self.word(&rest.take(4).ok_or_else(damaged)?);
        let mut second = rest.take(4).ok_or_else(damaged)?;
        // Up to four bytes fit in the tag itself.
        if let small_size @ 1.. = first >> 16 {
            return Ok(Element {
                code: first & 0xffff,
                content: second.take(small_size).ok_or_else(damaged)?,
            });
        }
        let content = rest.take(self.word(&second)).ok_or_else(damaged)?;
        if first != COMPRESSED {
            rest.take((content.len().next_multiple_of(8) - content.len()).min(rest.len()));
        }
        Ok(Element { code: first, content })
    }

    /// The tag inside gives the size, so the limit is checked before anything large is unpacked.
    fn unpack(&mut self, packed: &[u8]) -> Result<Bytes<'a>> {
        let (mut inflater, mut tag) = (Inflater::new(packed, DataFormat::Zlib), Vec::new());
        inflater.fill(&mut tag, 8)?;
        let size = self.word(tag.get(4..8).ok_or_else(damaged)?).saturating_add(8);
        self.workspace.unpack(size)?;
        Ok(Bytes::new(inflater.finish(tag, size)?.into()))
    }

    fn number_type(&self, code: usize) -> Result<NumberType> {
        let (kind, width) = match code {
            1 => (Kind::Signed, 1),
            2 | UTF8 => (Kind::Unsigned, 1),
            3 => (Kind::Signed, 2),
            4 | 17 => (Kind::Unsigned, 2),
            5 => (Kind::Signed, 4),
            6 | 18 => (Kind::Unsigned, 4),
            7 => (Kind::Float, 4),
            9 => (Kind::Float, 8),
            12 => (Kind::Signed, 8),
            13 => (Kind::Unsigned, 8),
            _ => return Err(damaged()),
        };
        Ok(NumberType { kind, width, big_endian: self.big_endian })
    }

    /// Adds a matrix, or all that it holds. Members of a struct or a cell come with their `path`.
    fn matrix(&mut self, element: Element<'a>, path: Option<String>, depth: usize) -> Result<()> {
        self.workspace.enter(depth)?;
        let mut rest = element.content;
        if element.code != MATRIX || rest.is_empty() {
            return Ok(());
        }
        let flags =
            self.word(self.element(&mut rest)?.content.get(..4).ok_or_else(damaged)?) as u64;
        let class = flags & 0xff;
        if !(CELL_CLASS..=*NUMBER_CLASSES.end()).contains(&class) {
            return self.workspace.add(path.unwrap_or("a variable".into()), OBJECT);
        }
        let dimensions = self.element(&mut rest)?.content;
        limits::at_most(limits::DEPTH, dimensions.len() / 4, "axes in an array")?;
        let shape: Vec<_> = dimensions.chunks_exact(4).map(|length| self.word(length)).collect();
        let own_name = name_in(&self.element(&mut rest)?.content);
        let name = path.unwrap_or(own_name);
        let value = match class {
            // MATLAB keeps the insides of its objects in a last matrix without a name.
            _ if name.is_empty() => return Ok(()),
            CELL_CLASS => return self.cell(rest, name, size_of(&shape), depth),
            STRUCT_CLASS => return self.structure(rest, &name, size_of(&shape), depth),
            _ if size_of(&shape) == 0 => return Ok(()),
            CHAR_CLASS => self.texts(self.element(&mut rest)?, &shape)?,
            _ if flags & COMPLEX_FLAG != 0 => Value::Unreadable("complex numbers"),
            _ if NUMBER_CLASSES.contains(&class) => {
                let Element { code, content } = self.element(&mut rest)?;
                Value::Numbers(Array::new(shape, self.number_type(code)?, true, content)?)
            }
            _ => Value::Unreadable("a sparse matrix or an object; save plain arrays"),
        };
        self.workspace.add(name, value)
    }

    fn texts(&mut self, element: Element, shape: &[usize]) -> Result<Value<'a>> {
        let rows = shape.first().copied().unwrap_or(1);
        match element.code {
            UTF8 => self.workspace.utf8_texts(&element.content, rows),
            code => self.workspace.texts(self.number_type(code)?, &element.content, rows),
        }
    }

    fn cell(
        &mut self,
        mut rest: Bytes<'a>,
        name: String,
        count: usize,
        depth: usize,
    ) -> Result<()> {
        let first = self.workspace.variables.len();
        for index in 1..=count {
            let element = self.element(&mut rest)?;
            self.matrix(element, Some(format!("{name}{{{index}}}")), depth + 1)?;
        }
        self.workspace.close_cell(name, first, count)
    }

    fn structure(
        &mut self,
        mut rest: Bytes<'a>,
        name: &str,
        count: usize,
        depth: usize,
    ) -> Result<()> {
        let width = self.word(self.element(&mut rest)?.content.get(..4).ok_or_else(damaged)?);
        let fields = self.element(&mut rest)?.content;
        if width == 0 || fields.len() < width {
            return Ok(());
        }
        for index in 1..=count {
            for field in fields.chunks_exact(width) {
                let element = self.element(&mut rest)?;
                self.matrix(
                    element,
                    Some(member_name(name, index, count, &name_in(field))),
                    depth + 1,
                )?;
            }
        }
        Ok(())
    }
}

fn name_in(bytes: &[u8]) -> String {
    let end = bytes.iter().take(LONGEST_NAME).take_while(|&&byte| byte != 0).count();
    decode_label(&bytes[..end])
}
