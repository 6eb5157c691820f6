//! MATLAB's format of versions 5 to 7: nested elements, each with a type and a size.

use miniz_oxide::DataFormat;

use super::variable::{Array, Bytes, Value, Variable, size_of};
use crate::error::{Error, Result, refusal};
use crate::recording::bytes::{Kind, NumberType, unsigned};
use crate::recording::compression::Inflater;
use crate::recording::limits;
use crate::recording::text::decode_label;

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
    variables: Vec<Variable<'a>>,
    matrices: usize,
    unpacked_bytes: usize,
    texts: limits::TextBudget,
}

fn damaged() -> Error {
    refusal!(DamagedFile, "the MAT file is cut short or damaged; copy or save it again")
}

pub fn read(bytes: &[u8]) -> Result<Vec<Variable<'_>>> {
    let mut rest = Bytes::new(bytes.into());
    let big_endian = rest.take(128).ok_or_else(damaged)?.ends_with(b"MI");
    let mut reader = Reader {
        big_endian,
        variables: Vec::new(),
        matrices: 0,
        unpacked_bytes: 0,
        texts: Default::default(),
    };
    while rest.len() >= 8 {
        let mut element = reader.element(&mut rest)?;
        if element.code == COMPRESSED {
            let mut unpacked = reader.unpack(&element.content)?;
            element = reader.element(&mut unpacked)?;
        }
        reader.matrix(element, None, 0)?;
    }
    Ok(reader.variables)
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
        self.unpacked_bytes = self.unpacked_bytes.saturating_add(size);
        limits::at_most(limits::BYTES, self.unpacked_bytes, "bytes once unpacked")?;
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

    fn add(&mut self, name: String, value: Value<'a>) {
        self.variables.push(Variable { name, value });
    }

    /// Adds a matrix, or all that it holds. Members of a struct or a cell come with their `path`.
    fn matrix(&mut self, element: Element<'a>, path: Option<String>, depth: usize) -> Result<()> {
        self.matrices += 1;
        limits::at_most(limits::VARIABLES, self.matrices, "variables")?;
        limits::at_most(limits::DEPTH, depth, "levels of structs and cells")?;
        let mut rest = element.content;
        if element.code != MATRIX || rest.is_empty() {
            return Ok(());
        }
        let flags =
            self.word(self.element(&mut rest)?.content.get(..4).ok_or_else(damaged)?) as u64;
        let class = flags & 0xff;
        if !(CELL_CLASS..=*NUMBER_CLASSES.end()).contains(&class) {
            // Objects such as tables and strings, which only MATLAB can take apart.
            self.add(
                path.unwrap_or("a variable".into()),
                Value::Unreadable("a MATLAB object; save plain arrays"),
            );
            return Ok(());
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
            CHAR_CLASS => Value::Texts(self.texts(self.element(&mut rest)?, &shape)?),
            _ if flags & COMPLEX_FLAG != 0 => Value::Unreadable("complex numbers"),
            _ if NUMBER_CLASSES.contains(&class) => {
                let Element { code, content } = self.element(&mut rest)?;
                Value::Numbers(Array::new(shape, self.number_type(code)?, true, content)?)
            }
            _ => Value::Unreadable("a sparse matrix or an object; save plain arrays"),
        };
        self.add(name, value);
        Ok(())
    }

    /// Each row of a matrix of characters.
    fn texts(&mut self, element: Element, shape: &[usize]) -> Result<Vec<String>> {
        self.texts.spend(element.content.len())?;
        let letters: Vec<char> = if element.code == UTF8 {
            String::from_utf8_lossy(&element.content).chars().collect()
        } else {
            let codes = self.number_type(element.code)?.all(&element.content);
            codes
                .map(|code| char::from_u32(code as u32).unwrap_or(char::REPLACEMENT_CHARACTER))
                .collect()
        };
        let rows = shape.first().copied().unwrap_or(1).min(letters.len());
        limits::at_most(limits::ITEMS, rows, "texts")?;
        // Each row is a string of its own, however short.
        self.texts.spend(16 * rows)?;
        let row =
            |first| letters.iter().skip(first).step_by(rows).collect::<String>().trim().into();
        Ok((0..rows).map(row).collect())
    }

    /// A cell of nothing but single texts is one list of them.
    fn cell(
        &mut self,
        mut rest: Bytes<'a>,
        name: String,
        count: usize,
        depth: usize,
    ) -> Result<()> {
        let first = self.variables.len();
        for index in 1..=count {
            let element = self.element(&mut rest)?;
            self.matrix(element, Some(format!("{name}{{{index}}}")), depth + 1)?;
        }
        let text = |member: &Variable| match &member.value {
            Value::Texts(rows) if rows.len() == 1 => Some(rows[0].clone()),
            _ => None,
        };
        let texts: Option<Vec<_>> = self.variables[first..].iter().map(text).collect();
        if let Some(texts) = texts.filter(|texts| texts.len() == count) {
            self.variables.truncate(first);
            self.add(name, Value::Texts(texts));
        }
        Ok(())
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
            let owner = if count == 1 { name.into() } else { format!("{name}({index})") };
            for field in fields.chunks_exact(width) {
                let element = self.element(&mut rest)?;
                self.matrix(element, Some(format!("{owner}.{}", name_in(field))), depth + 1)?;
            }
        }
        Ok(())
    }
}

fn name_in(bytes: &[u8]) -> String {
    let end = bytes.iter().take(LONGEST_NAME).take_while(|&&byte| byte != 0).count();
    decode_label(&bytes[..end])
}
