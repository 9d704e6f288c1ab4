//! Gives a [`RawValue`] value its type the way a person meant it, and tracks where a fault lies.

use std::fmt;

use serde::de::{self, DeserializeSeed, Deserializer, IntoDeserializer, Visitor};

use super::{KeyPath, RawValue, same_key};
use crate::report::suggest;

#[derive(Debug)]
pub(super) struct Fault {
    pub path: KeyPath,
    pub message: String,
    pub hint: String,
}

impl Fault {
    fn new(message: String, hint: impl Into<String>) -> Self {
        Self { path: KeyPath::top(), message, hint: hint.into() }
    }

    fn under(self, parent: KeyPath) -> Self {
        Self { path: parent.then(&self.path), ..self }
    }
}

impl fmt::Display for Fault {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.message)
    }
}

impl std::error::Error for Fault {}

impl de::Error for Fault {
    fn custom<T: fmt::Display>(message: T) -> Self {
        Self::new(message.to_string(), "Correct that value.")
    }

    fn invalid_type(found: de::Unexpected<'_>, expected: &dyn de::Expected) -> Self {
        let expected = match expected.to_string() {
            name if name.starts_with("struct ") => "keys with values".to_owned(),
            name => match name.as_str() {
                "u8" => "a whole number from 0 to 255",
                "u16" => "a whole number from 0 to 65535",
                "u32" | "u64" | "usize" => "a whole number, 0 or more",
                "i8" | "i16" | "i32" | "i64" => "a whole number",
                "f32" | "f64" => "a number",
                "a boolean" => "true or false",
                "a sequence" => "a list",
                other => other,
            }
            .to_owned(),
        };
        let found = match found {
            de::Unexpected::Unit => "an empty value".to_owned(),
            de::Unexpected::Seq => "a list".to_owned(),
            other => other.to_string(),
        };
        Self::new(format!("{found} does not fit here"), format!("Write {expected}."))
    }

    fn invalid_value(found: de::Unexpected<'_>, expected: &dyn de::Expected) -> Self {
        Self::invalid_type(found, expected)
    }

    fn missing_field(field: &'static str) -> Self {
        Self::new(format!("`{field}` is missing"), format!("Add `{field}:` with its value."))
    }
}

#[derive(Clone, Copy)]
pub(super) struct Lenient<'a> {
    pub value: &'a RawValue,
    /// Unknown keys are passed over.
    pub foreign: bool,
}

impl<'a> Lenient<'a> {
    fn child(self, value: &'a RawValue) -> Self {
        Self { value, ..self }
    }

    fn number<'de, V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Fault> {
        let quoted = self.value.as_str().and_then(|text| text.trim().parse::<f64>().ok());
        match quoted.or(self.value.as_f64().filter(|_| self.value.is_f64())) {
            Some(n) if n.fract() == 0.0 && n.abs() < 9e15 => visitor.visit_i64(n as i64),
            Some(n) if n.abs() <= f64::from(f32::MAX) => visitor.visit_f64(n),
            Some(n) => Err(de::Error::invalid_value(de::Unexpected::Float(n), &"a finite number")),
            None => self.deserialize_any(visitor),
        }
    }

    fn map<'de, V: Visitor<'de>>(
        self,
        fields: Option<&'static [&'static str]>,
        visitor: V,
    ) -> Result<V::Value, Fault> {
        let entries = match self.value {
            RawValue::Object(entries) => Some(entries.iter()),
            RawValue::Null => None,
            RawValue::Array(_) => {
                return Err(de::Error::invalid_type(de::Unexpected::Seq, &visitor));
            }
            _ => return self.deserialize_any(visitor),
        };
        visitor.visit_map(Entries { parent: self, entries, fields, next: None })
    }
}

macro_rules! read_as_numbers {
    ($($method:ident)*) => {$(
        fn $method<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Fault> {
            self.number(visitor)
        }
    )*};
}

impl<'de> Deserializer<'de> for Lenient<'_> {
    type Error = Fault;

    fn deserialize_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Fault> {
        match self.value {
            RawValue::Null => visitor.visit_unit(),
            RawValue::Bool(value) => visitor.visit_bool(*value),
            RawValue::Number(number) => match (number.as_u64(), number.as_i64()) {
                (Some(whole), _) => visitor.visit_u64(whole),
                (_, Some(whole)) => visitor.visit_i64(whole),
                _ => visitor.visit_f64(number.as_f64().unwrap_or_default()),
            },
            RawValue::String(text) => visitor.visit_str(text),
            RawValue::Array(items) => {
                let mut list = Items { parent: self, items: items.iter().enumerate() };
                let value = visitor.visit_seq(&mut list)?;
                match list.items.len() {
                    0 => Ok(value),
                    extra => Err(Fault::new(
                        format!("the list has {} items", items.len()),
                        format!("Give it {}.", items.len() - extra),
                    )),
                }
            }
            RawValue::Object(_) => self.map(None, visitor),
        }
    }

    read_as_numbers!(deserialize_u8 deserialize_u16 deserialize_u32 deserialize_u64 deserialize_i8
        deserialize_i16 deserialize_i32 deserialize_i64 deserialize_f32 deserialize_f64);

    fn deserialize_bool<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Fault> {
        match truth(self.value) {
            Some(value) => visitor.visit_bool(value),
            None => self.deserialize_any(visitor),
        }
    }

    fn deserialize_str<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Fault> {
        match self.value {
            RawValue::Number(_) | RawValue::Bool(_) => visitor.visit_string(self.value.to_string()),
            _ => self.deserialize_any(visitor),
        }
    }

    fn deserialize_string<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Fault> {
        self.deserialize_str(visitor)
    }

    fn deserialize_option<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Fault> {
        if self.value.is_null() { visitor.visit_none() } else { visitor.visit_some(self) }
    }

    fn deserialize_newtype_struct<V: Visitor<'de>>(
        self,
        _name: &'static str,
        visitor: V,
    ) -> Result<V::Value, Fault> {
        visitor.visit_newtype_struct(self)
    }

    /// Nothing is an empty list, and one plain value is a list of one.
    fn deserialize_seq<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Fault> {
        let items = match self.value {
            RawValue::Array(_) | RawValue::Object(_) => return self.deserialize_any(visitor),
            RawValue::Null => &[],
            single => std::slice::from_ref(single),
        };
        visitor.visit_seq(Items { parent: self, items: items.iter().enumerate() })
    }

    fn deserialize_map<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Fault> {
        self.map(None, visitor)
    }

    fn deserialize_struct<V: Visitor<'de>>(
        self,
        _name: &'static str,
        fields: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value, Fault> {
        self.map(Some(fields), visitor)
    }

    fn deserialize_enum<V: Visitor<'de>>(
        self,
        _name: &'static str,
        variants: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value, Fault> {
        let (word, content) =
            match (self.value, self.value.as_object().and_then(|o| o.iter().next())) {
                (RawValue::Object(entries), Some((key, value))) if entries.len() == 1 => {
                    (key.clone(), value)
                }
                (RawValue::String(word), _) => (word.clone(), &RawValue::Null),
                (other, _) => (other.to_string(), &RawValue::Null),
            };
        let Some(name) = variants.iter().find(|variant| same_key(variant, &word)) else {
            let hint = suggest(&word, variants.iter().copied());
            return Err(Fault::new(format!("`{word}` is not a choice here"), hint));
        };
        visitor
            .visit_enum(Variant { name, content: self.child(content) })
            .map_err(|fault| fault.under(KeyPath::top().key(&word)))
    }

    serde::forward_to_deserialize_any! {
        char bytes byte_buf unit unit_struct tuple tuple_struct identifier ignored_any
    }
}

/// Reads `true`, `yes`, `on`, `1` and their opposites, in any case.
pub fn truth(value: &RawValue) -> Option<bool> {
    let word = value.as_str().map_or_else(|| value.to_string(), |word| word.trim().to_lowercase());
    match word.as_str() {
        "true" | "yes" | "on" | "1" | "1.0" => Some(true),
        "false" | "no" | "off" | "0" | "0.0" => Some(false),
        _ => None,
    }
}

struct Items<'a> {
    parent: Lenient<'a>,
    items: std::iter::Enumerate<std::slice::Iter<'a, RawValue>>,
}

impl<'de> de::SeqAccess<'de> for Items<'_> {
    type Error = Fault;

    fn next_element_seed<T: DeserializeSeed<'de>>(
        &mut self,
        seed: T,
    ) -> Result<Option<T::Value>, Fault> {
        let Some((index, item)) = self.items.next() else { return Ok(None) };
        let value = seed.deserialize(self.parent.child(item));
        value.map(Some).map_err(|fault| fault.under(KeyPath::top().index(index)))
    }
}

struct Entries<'a> {
    parent: Lenient<'a>,
    entries: Option<serde_json::map::Iter<'a>>,
    fields: Option<&'static [&'static str]>,
    next: Option<(&'a String, &'a RawValue)>,
}

impl<'de> de::MapAccess<'de> for Entries<'_> {
    type Error = Fault;

    fn next_key_seed<K: DeserializeSeed<'de>>(
        &mut self,
        seed: K,
    ) -> Result<Option<K::Value>, Fault> {
        for (key, value) in self.entries.iter_mut().flatten() {
            let here = |fault: Fault| fault.under(KeyPath::top().key(key));
            let name = match self.fields {
                None => key.as_str(),
                Some(fields) => match fields.iter().find(|field| same_key(field, key)) {
                    Some(field) => field,
                    None if self.parent.foreign => continue,
                    None => {
                        let hint = suggest(key, fields.iter().copied());
                        return Err(here(Fault::new(format!("`{key}` is not a key here"), hint)));
                    }
                },
            };
            self.next = Some((key, value));
            return seed.deserialize(self.parent.child(&name.into())).map(Some).map_err(here);
        }
        Ok(None)
    }

    fn next_value_seed<T: DeserializeSeed<'de>>(&mut self, seed: T) -> Result<T::Value, Fault> {
        let (key, value) =
            self.next.take().ok_or_else(|| de::Error::custom("a value has no key"))?;
        seed.deserialize(self.parent.child(value))
            .map_err(|fault| fault.under(KeyPath::top().key(key)))
    }
}

struct Variant<'a> {
    name: &'static str,
    content: Lenient<'a>,
}

impl<'de, 'a> de::EnumAccess<'de> for Variant<'a> {
    type Error = Fault;
    type Variant = Lenient<'a>;

    fn variant_seed<T: DeserializeSeed<'de>>(
        self,
        seed: T,
    ) -> Result<(T::Value, Lenient<'a>), Fault> {
        Ok((
            seed.deserialize(IntoDeserializer::<Fault>::into_deserializer(self.name))?,
            self.content,
        ))
    }
}

impl<'de> de::VariantAccess<'de> for Lenient<'_> {
    type Error = Fault;

    fn unit_variant(self) -> Result<(), Fault> {
        de::Deserialize::deserialize(self)
    }

    fn newtype_variant_seed<T: DeserializeSeed<'de>>(self, seed: T) -> Result<T::Value, Fault> {
        seed.deserialize(self)
    }

    fn tuple_variant<V: Visitor<'de>>(self, _length: usize, visitor: V) -> Result<V::Value, Fault> {
        self.deserialize_any(visitor)
    }

    fn struct_variant<V: Visitor<'de>>(
        self,
        fields: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value, Fault> {
        self.map(Some(fields), visitor)
    }
}
