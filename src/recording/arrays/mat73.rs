//! MATLAB's format of version 7.3, which is HDF5: structs are groups, cells are arrays of
//! references, and the axes of every array are listed in reverse.

use hdf5_pure::{
    AttrValue, Dataset, Datatype, DatatypeByteOrder, File, FormatError, Group, Object,
};

use super::variable::{Array, Bytes, Value, Variable, size_of};
use super::workspace::{OBJECT, Workspace, damaged, member_name};
use crate::error::{Result, refusal};
use crate::recording::bytes::{Kind, NumberType};
use crate::recording::compression::BEST_RATIO;
use crate::recording::limits;

const NUMBER_CLASSES: [&str; 11] = [
    "double", "single", "logical", "int8", "uint8", "int16", "uint16", "int32", "uint32", "int64",
    "uint64",
];

struct Reader {
    workspace: Workspace<'static>,
    /// What a file of this size could still unpack to. References may loop, and a small file may
    /// claim a vast array that was never written.
    bytes_left: usize,
}

/// The least that an object with its attributes costs to open, counted as bytes unpacked.
const OBJECT_COST: usize = 2048;

/// The library's messages speak of B-trees and heaps, which would help nobody.
fn checked<T>(result: Result<T, hdf5_pure::Error>) -> Result<T> {
    result.map_err(|error| match error {
        hdf5_pure::Error::Format(FormatError::InvalidLayoutVersion(1 | 2)) => refusal!(
            UnknownFormat,
            "this is an early form of MAT v7.3; load it in a later MATLAB, and save it again"
        ),
        _ => damaged(),
    })
}

pub fn read(bytes: &[u8]) -> Result<Vec<Variable<'static>>> {
    let mut copy = limits::with_capacity(bytes.len())?;
    copy.extend_from_slice(bytes);
    let file = checked(File::from_bytes(copy))?;
    let bytes_left = bytes.len().saturating_mul(BEST_RATIO);
    let mut reader = Reader { workspace: Workspace::default(), bytes_left };
    // MATLAB keeps the members of cells in `#refs#`, and the insides of objects in `#subsystem#`.
    for (name, object) in children(&file.root())? {
        if !name.starts_with('#') {
            reader.object(&object, name, 0)?;
        }
    }
    Ok(reader.workspace.variables)
}

fn children(group: &Group) -> Result<Vec<(String, Object)>> {
    let datasets =
        checked(group.iter_datasets())?.map(|(name, set)| (name, Object::Dataset(set.into())));
    let groups = checked(group.iter_groups())?.map(|(name, group)| (name, Object::Group(group)));
    Ok(datasets.chain(groups).collect())
}

/// What MATLAB notes beside each of its variables.
struct Attributes {
    class: Option<String>,
    is_empty: bool,
    is_sparse: bool,
}

impl Attributes {
    fn of(object: &Object) -> Result<Self> {
        let all = checked(match object {
            Object::Dataset(dataset) => dataset.attrs(),
            Object::Group(group) => group.attrs(),
            _ => return Err(damaged()),
        })?;
        Ok(Self {
            class: all.get("MATLAB_class").and_then(AttrValue::as_str).map(String::from),
            is_empty: all.get("MATLAB_empty").is_some_and(|flag| flag.as_u64() != Some(0)),
            is_sparse: all.contains_key("MATLAB_sparse"),
        })
    }
}

impl Reader {
    fn spend(&mut self, bytes: usize) -> Result<()> {
        self.bytes_left = self.bytes_left.checked_sub(bytes).ok_or_else(damaged)?;
        Ok(())
    }

    fn object(&mut self, object: &Object, name: String, depth: usize) -> Result<()> {
        self.workspace.enter(depth)?;
        self.spend(OBJECT_COST)?;
        let Attributes { class, is_empty, is_sparse } = Attributes::of(object)?;
        let value = match (object, class.as_deref()) {
            _ if is_empty => return Ok(()),
            _ if is_sparse => Value::Unreadable("a sparse matrix; save plain arrays"),
            (Object::Group(group), Some("struct") | None) => {
                return self.structure(group, &name, depth);
            }
            (Object::Dataset(cell), Some("cell")) => return self.cell(cell, name, depth),
            (Object::Dataset(dataset), Some("char")) => match self.numbers(dataset)? {
                Value::Numbers(codes) => {
                    let rows = codes.shape.first().copied().unwrap_or(1);
                    self.workspace.texts(codes.number_type, &codes.bytes, rows)?
                }
                other => other,
            },
            (Object::Dataset(dataset), class)
                if class.is_none_or(|class| NUMBER_CLASSES.contains(&class)) =>
            {
                self.numbers(dataset)?
            }
            _ => OBJECT,
        };
        self.workspace.add(name, value)
    }

    /// A data set's shape in MATLAB's order, once it is known to fit in memory.
    fn admit(&mut self, dataset: &Dataset) -> Result<Vec<usize>> {
        let narrow = |length: u64| length.try_into().unwrap_or(usize::MAX);
        let shape: Vec<usize> = checked(dataset.shape())?.into_iter().rev().map(narrow).collect();
        let chunk: Vec<_> =
            checked(dataset.chunk_shape())?.into_iter().flatten().map(narrow).collect();
        let width = narrow(checked(dataset.element_size())?);
        let size = size_of(&shape).max(size_of(&chunk)).saturating_mul(width);
        self.workspace.unpack(size)?;
        self.spend(size)?;
        // The library allocates without a way to fail, so the room is tried first.
        limits::with_capacity::<u8>(size)?;
        Ok(shape)
    }

    fn numbers(&mut self, dataset: &Dataset) -> Result<Value<'static>> {
        let (kind, size, order) = match checked(dataset.datatype())? {
            Datatype::FloatingPoint { size: size @ (4 | 8), byte_order, .. } => {
                (Kind::Float, size, byte_order)
            }
            Datatype::FixedPoint { size: size @ 1..=8, byte_order, layout } => {
                (if layout.signed { Kind::Signed } else { Kind::Unsigned }, size, byte_order)
            }
            Datatype::Compound { .. } => return Ok(Value::Unreadable("complex numbers")),
            _ => return Ok(OBJECT),
        };
        let big_endian = order == DatatypeByteOrder::BigEndian;
        let number_type = NumberType { kind, width: size as usize, big_endian };
        let shape = self.admit(dataset)?;
        let bytes = Bytes::new(checked(dataset.read_raw())?.into());
        Array::new(shape, number_type, true, bytes).map(Value::Numbers)
    }

    fn members(&mut self, references: &Dataset) -> Result<Vec<Object>> {
        let count = size_of(&self.admit(references)?);
        limits::at_most(limits::ITEMS, count, "variables")?;
        self.spend(count * OBJECT_COST)?;
        checked(references.dereference())
    }

    fn cell(&mut self, cell: &Dataset, name: String, depth: usize) -> Result<()> {
        let (first, members) = (self.workspace.variables.len(), self.members(cell)?);
        for (number, member) in (1..).zip(&members) {
            self.object(member, format!("{name}{{{number}}}"), depth + 1)?;
        }
        self.workspace.close_cell(name, first, members.len())
    }

    /// In an array of structs, each field is a list of references that has no class of its own.
    fn structure(&mut self, group: &Group, name: &str, depth: usize) -> Result<()> {
        for (field, object) in children(group)? {
            match &object {
                Object::Dataset(list)
                    if matches!(checked(list.datatype())?, Datatype::Reference { .. })
                        && Attributes::of(&object)?.class.is_none() =>
                {
                    let members = self.members(list)?;
                    for (number, member) in (1..).zip(&members) {
                        let path = member_name(name, number, members.len(), &field);
                        self.object(member, path, depth + 1)?;
                    }
                }
                _ => self.object(&object, member_name(name, 1, 1, &field), depth + 1)?,
            }
        }
        Ok(())
    }
}
