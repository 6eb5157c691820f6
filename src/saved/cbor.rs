//! Reads the CBOR (RFC 8949) that `minicbor_serde` writes.
//!
//! That crate's own reader explains each fault, and the code that carries the explanations was a
//! tenth of the decoders' download. A checksum has passed by now, so no explanation is needed.

use std::fmt::{self, Display};

use serde::de::{self, Deserialize, DeserializeSeed, Visitor};

// The major types: the top three bits of an item's first byte.
const UNSIGNED: u8 = 0;
const NEGATIVE: u8 = 1;
const BYTES: u8 = 2;
const TEXT: u8 = 3;
const ARRAY: u8 = 4;
const MAP: u8 = 5;

// Whole first bytes.
const FALSE: u8 = 0xf4;
const TRUE: u8 = 0xf5;
const NULL: u8 = 0xf6;
const SINGLE: u8 = 0xfa;
const DOUBLE: u8 = 0xfb;
const MAP_OF_ONE: u8 = MAP << 5 | 1;
/// Ends an array or a map whose length is [`INDEFINITE`].
const BREAK: u8 = 0xff;
const INDEFINITE: u8 = 31;

/// An unknown field that is nested deeper is refused, which keeps the stack from overflowing.
const DEEPEST: u32 = 32;

/// `None` unless the bytes start with a `T`.
pub fn read<'de, T: Deserialize<'de>>(bytes: &'de [u8]) -> Option<T> {
    T::deserialize(&mut Reader(bytes)).ok()
}

#[derive(Debug)]
struct Malformed;

type Result<T> = std::result::Result<T, Malformed>;

impl Display for Malformed {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str("malformed CBOR")
    }
}

impl std::error::Error for Malformed {}

impl de::Error for Malformed {
    fn custom<T: Display>(_: T) -> Self {
        Self
    }
}

/// The bytes that are yet to be read.
struct Reader<'de>(&'de [u8]);

impl<'de> Reader<'de> {
    fn take(&mut self, count: usize) -> Result<&'de [u8]> {
        self.0.split_off(..count).ok_or(Malformed)
    }

    /// Passes the next byte if it is this one.
    #[inline(never)]
    fn accept(&mut self, byte: u8) -> bool {
        self.0.first() == Some(&byte) && self.take(1).is_ok()
    }

    /// An item's first byte, and the number that goes with it: its value or its length.
    #[inline(never)]
    fn head(&mut self) -> Result<(u8, u64)> {
        let first = self.take(1)?[0];
        let number = match first & 31 {
            small @ 0..24 => small.into(),
            width @ 24..28 => {
                let bytes = self.take(1 << (width - 24))?.iter();
                bytes.fold(0, |number, &byte| number << 8 | u64::from(byte))
            }
            _ => return Err(Malformed),
        };
        Ok((first, number))
    }

    #[inline(never)]
    fn number(&mut self, major: u8) -> Result<u64> {
        let (first, number) = self.head()?;
        if first >> 5 == major { Ok(number) } else { Err(Malformed) }
    }

    #[inline(never)]
    fn float(&mut self) -> Result<f64> {
        match self.head()? {
            (SINGLE, bits) => Ok(f32::from_bits(bits as u32).into()),
            (DOUBLE, bits) => Ok(f64::from_bits(bits)),
            _ => Err(Malformed),
        }
    }

    #[inline(never)]
    fn string(&mut self, major: u8) -> Result<&'de [u8]> {
        let length = self.number(major)?;
        self.take(length.try_into().or(Err(Malformed))?)
    }

    /// Opens an array or a map.
    #[inline(never)]
    fn items(&mut self, major: u8) -> Result<Items<'_, 'de>> {
        let is_indefinite = self.accept(major << 5 | INDEFINITE);
        let left = if is_indefinite { None } else { Some(self.number(major)?) };
        Ok(Items { reader: self, left })
    }

    #[inline(never)]
    fn skip(&mut self, depth: u32) -> Result<()> {
        match self.0.first().ok_or(Malformed)? >> 5 {
            major @ (BYTES | TEXT) => self.string(major).map(drop),
            major @ (ARRAY | MAP) => {
                let (mut items, depth) =
                    (self.items(major)?, depth.checked_sub(1).ok_or(Malformed)?);
                while items.advance() {
                    if major == MAP {
                        items.reader.skip(depth)?;
                    }
                    items.reader.skip(depth)?;
                }
                Ok(())
            }
            _ => self.head().map(drop),
        }
    }
}

/// The elements of an array, or the entries of a map.
struct Items<'a, 'de> {
    reader: &'a mut Reader<'de>,
    /// `None` if they go on until a [`BREAK`].
    left: Option<u64>,
}

impl Items<'_, '_> {
    /// Whether there is another.
    #[inline(never)]
    fn advance(&mut self) -> bool {
        let is_over = self.left.map_or_else(|| self.reader.accept(BREAK), |left| left == 0);
        self.left = if is_over { Some(0) } else { self.left.map(|left| left - 1) };
        !is_over
    }
}

/// Defines each of the named methods as the same expression.
macro_rules! methods {
    ($($($name:ident)+ => |$reader:ident, $visitor:ident| $body:expr;)*) => {$($(
        fn $name<V: Visitor<'de>>(self, $visitor: V) -> Result<V::Value> {
            let $reader = self;
            $body
        }
    )+)*};
}

impl<'de> de::Deserializer<'de> for &mut Reader<'de> {
    type Error = Malformed;

    methods! {
        deserialize_any => |_reader, _visitor| Err(Malformed);
        deserialize_bool => |reader, visitor| match reader.head()?.0 {
            first @ (FALSE | TRUE) => visitor.visit_bool(first == TRUE),
            _ => Err(Malformed),
        };
        deserialize_u8 deserialize_u16 deserialize_u32 deserialize_u64 =>
            |reader, visitor| visitor.visit_u64(reader.number(UNSIGNED)?);
        deserialize_i8 deserialize_i16 deserialize_i32 deserialize_i64 =>
            |reader, visitor| match reader.head()? {
                (first, number) if first >> 5 == UNSIGNED => visitor.visit_u64(number),
                (first, number) if first >> 5 == NEGATIVE => {
                    visitor.visit_i64(!i64::try_from(number).or(Err(Malformed))?)
                }
                _ => Err(Malformed),
            };
        deserialize_f32 deserialize_f64 => |reader, visitor| visitor.visit_f64(reader.float()?);
        deserialize_str deserialize_string deserialize_identifier =>
            |reader, visitor| visitor.visit_borrowed_bytes(reader.string(TEXT)?);
        deserialize_bytes deserialize_byte_buf =>
            |reader, visitor| visitor.visit_borrowed_bytes(reader.string(BYTES)?);
        deserialize_option => |reader, visitor| {
            if reader.accept(NULL) { visitor.visit_none() } else { visitor.visit_some(reader) }
        };
        deserialize_seq => |reader, visitor| visitor.visit_seq(&mut reader.items(ARRAY)?);
        deserialize_map => |reader, visitor| visitor.visit_map(reader.items(MAP)?);
        deserialize_ignored_any => |reader, visitor| {
            reader.skip(DEEPEST)?;
            visitor.visit_unit()
        };
    }

    serde::forward_to_deserialize_any!(char unit unit_struct tuple_struct);

    fn deserialize_newtype_struct<V: Visitor<'de>>(self, _: &str, visitor: V) -> Result<V::Value> {
        visitor.visit_newtype_struct(self)
    }

    fn deserialize_tuple<V: Visitor<'de>>(self, _: usize, visitor: V) -> Result<V::Value> {
        let mut items = self.items(ARRAY)?;
        let tuple = visitor.visit_seq(&mut items)?;
        if items.advance() { Err(Malformed) } else { Ok(tuple) }
    }

    fn deserialize_struct<V: Visitor<'de>>(
        self,
        _: &str,
        _: &[&str],
        visitor: V,
    ) -> Result<V::Value> {
        self.deserialize_map(visitor)
    }

    /// A variant is its name, or a map from its name to its content.
    fn deserialize_enum<V: Visitor<'de>>(
        self,
        _: &str,
        _: &[&str],
        visitor: V,
    ) -> Result<V::Value> {
        self.accept(MAP_OF_ONE);
        visitor.visit_enum(self)
    }

    fn is_human_readable(&self) -> bool {
        false
    }
}

impl<'de> de::SeqAccess<'de> for Items<'_, 'de> {
    type Error = Malformed;

    fn next_element_seed<T: DeserializeSeed<'de>>(&mut self, seed: T) -> Result<Option<T::Value>> {
        self.advance().then(|| seed.deserialize(&mut *self.reader)).transpose()
    }
}

impl<'de> de::MapAccess<'de> for Items<'_, 'de> {
    type Error = Malformed;

    fn next_key_seed<K: DeserializeSeed<'de>>(&mut self, seed: K) -> Result<Option<K::Value>> {
        de::SeqAccess::next_element_seed(self, seed)
    }

    fn next_value_seed<V: DeserializeSeed<'de>>(&mut self, seed: V) -> Result<V::Value> {
        seed.deserialize(&mut *self.reader)
    }
}

impl<'de> de::EnumAccess<'de> for &mut Reader<'de> {
    type Error = Malformed;
    type Variant = Self;

    fn variant_seed<V: DeserializeSeed<'de>>(self, seed: V) -> Result<(V::Value, Self)> {
        Ok((seed.deserialize(&mut *self)?, self))
    }
}

impl<'de> de::VariantAccess<'de> for &mut Reader<'de> {
    type Error = Malformed;

    fn unit_variant(self) -> Result<()> {
        Ok(())
    }

    fn newtype_variant_seed<T: DeserializeSeed<'de>>(self, seed: T) -> Result<T::Value> {
        seed.deserialize(self)
    }

    fn tuple_variant<V: Visitor<'de>>(self, length: usize, visitor: V) -> Result<V::Value> {
        de::Deserializer::deserialize_tuple(self, length, visitor)
    }

    fn struct_variant<V: Visitor<'de>>(self, _: &[&str], visitor: V) -> Result<V::Value> {
        de::Deserializer::deserialize_map(self, visitor)
    }
}

#[cfg(test)]
mod tests {
    use serde::{Deserialize, Serialize};

    use super::*;

    #[derive(Debug, PartialEq, Serialize, Deserialize)]
    enum Item {
        Plain,
        Wrapped(Option<Box<Item>>),
        Pair(bool, String),
        Numbers { counts: Vec<u64>, offsets: [i64; 3], single: f32, double: f64 },
    }

    fn items() -> Vec<Item> {
        let counts = (0..64).flat_map(|bits| [(1 << bits) - 1, 1 << bits]).collect();
        vec![
            Item::Plain,
            Item::Wrapped(None),
            Item::Wrapped(Some(Box::new(Item::Pair(true, "µV".into())))),
            Item::Numbers { counts, offsets: [i64::MIN, -1, 7], single: 0.1, double: -0.1 },
        ]
    }

    #[derive(Debug, PartialEq, Deserialize)]
    struct Known {
        last: u8,
    }

    #[test]
    fn it_reads_what_minicbor_writes_and_no_part_of_that() {
        let bytes = minicbor_serde::to_vec(items()).unwrap();
        assert_eq!(read(&bytes), Some(items()));
        assert!((0..bytes.len()).all(|end| read::<Vec<Item>>(&bytes[..end]).is_none()));
        assert_eq!(read(b"\x9f\x01\x02\xff"), Some(vec![1, 2]));
        assert_eq!(read::<[u8; 2]>(b"\x83\x01\x02\x03"), None);
    }

    #[test]
    fn an_unknown_field_is_skipped_unless_it_is_too_deep() {
        let after = |value: &[u8]| read(&[b"\xa2\x63new", value, b"\x64last\x07"].concat());
        for value in [minicbor_serde::to_vec(items()).unwrap(), b"\xbf\x01\x9f\xff\xff".into()] {
            assert_eq!(after(&value), Some(Known { last: 7 }));
        }
        assert_eq!(after(&[0x81; 1 << 20]), None);
    }
}
