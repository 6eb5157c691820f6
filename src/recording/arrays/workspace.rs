//! The variables of a MAT file of any version, gathered within the limits.

use super::variable::{Value, Variable};
use crate::error::{Error, Result, refusal};
use crate::recording::bytes::NumberType;
use crate::recording::limits::{self, TextBudget};

/// Such as a table or a string, which only MATLAB can take apart.
pub const OBJECT: Value = Value::Unreadable("a MATLAB object; save plain arrays");

pub fn damaged() -> Error {
    refusal!(DamagedFile, "the MAT file is cut short or damaged; copy or save it again")
}

/// The name of a field in struct `number` of `count`, as MATLAB would write it.
pub fn member_name(owner: &str, number: usize, count: usize, field: &str) -> String {
    if count == 1 { format!("{owner}.{field}") } else { format!("{owner}({number}).{field}") }
}

#[derive(Default)]
pub struct Workspace<'a> {
    pub variables: Vec<Variable<'a>>,
    matrices: usize,
    unpacked_bytes: usize,
    text: TextBudget,
}

impl<'a> Workspace<'a> {
    /// Counts a matrix that is inside so many structs and cells.
    pub fn enter(&mut self, depth: usize) -> Result<()> {
        self.matrices += 1;
        limits::at_most(limits::ITEMS, self.matrices, "variables")?;
        limits::at_most(limits::DEPTH, depth, "levels of structs and cells")
    }

    /// Counts bytes that are about to be unpacked.
    pub fn unpack(&mut self, size: usize) -> Result<()> {
        self.unpacked_bytes = self.unpacked_bytes.saturating_add(size);
        limits::at_most(limits::BYTES, self.unpacked_bytes, "bytes once unpacked")
    }

    pub fn add(&mut self, name: String, value: Value<'a>) -> Result<()> {
        self.text.spend(name.len())?;
        limits::push(&mut self.variables, Variable { name, value })
    }

    /// Each row of a matrix of character codes.
    pub fn texts(&mut self, code_type: NumberType, codes: &[u8], rows: usize) -> Result<Value<'a>> {
        let letter = |code| char::from_u32(code as u32).unwrap_or(char::REPLACEMENT_CHARACTER);
        self.text.spend(codes.len())?;
        self.rows_of(code_type.all(codes).map(letter).collect(), rows)
    }

    /// Each row of a matrix of characters in UTF-8.
    pub fn utf8_texts(&mut self, bytes: &[u8], rows: usize) -> Result<Value<'a>> {
        self.text.spend(bytes.len())?;
        self.rows_of(String::from_utf8_lossy(bytes).chars().collect(), rows)
    }

    fn rows_of(&mut self, letters: Vec<char>, rows: usize) -> Result<Value<'a>> {
        let rows = rows.min(letters.len());
        limits::at_most(limits::ITEMS, rows, "texts")?;
        // Each row is a string of its own, however short.
        self.text.spend(16 * rows)?;
        let row =
            |first| letters.iter().skip(first).step_by(rows).collect::<String>().trim().into();
        Ok(Value::Texts((0..rows).map(row).collect()))
    }

    /// Ends a cell whose `count` members were added from `first` on. One of nothing but single
    /// texts becomes one list of them.
    pub fn close_cell(&mut self, name: String, first: usize, count: usize) -> Result<()> {
        let text = |member: &Variable| match &member.value {
            Value::Texts(rows) if rows.len() == 1 => Some(rows[0].clone()),
            _ => None,
        };
        let texts: Option<Vec<_>> = self.variables[first..].iter().map(text).collect();
        let Some(texts) = texts.filter(|texts| texts.len() == count) else { return Ok(()) };
        self.variables.truncate(first);
        self.add(name, Value::Texts(texts))
    }
}
