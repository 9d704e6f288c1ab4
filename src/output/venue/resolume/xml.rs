//! An XML file as a tree whose elements know their line.

use quick_xml::events::{BytesStart, Event};
use quick_xml::{Reader, XmlVersion};

use crate::report::Report;

const MAX_DEPTH: usize = 64;

#[derive(Default)]
pub struct Element<'a> {
    pub name: String,
    pub text: String,
    pub children: Vec<Self>,
    attributes: Vec<(String, String)>,
    source: &'a str,
    offset: usize,
}

/// Gives a nameless element that holds the file's top ones.
pub fn parse(source: &str) -> Result<Element<'_>, Report> {
    let mut reader = Reader::from_str(source);
    let (mut parents, mut open) = (Vec::new(), Element { source, ..Element::default() });
    loop {
        let here =
            Element { source, offset: reader.buffer_position() as usize, ..Element::default() };
        let event = reader.read_event().map_err(|error| {
            Element { source, offset: reader.error_position() as usize, ..Element::default() }
                .broken(&error)
        })?;
        match event {
            Event::Start(_) if parents.len() == MAX_DEPTH => {
                let message = format!("the XML nests more than {MAX_DEPTH} deep");
                return Err(here.fault("ERR_LIMIT", message));
            }
            Event::Start(tag) => parents.push(std::mem::replace(&mut open, here.with(&tag)?)),
            Event::Empty(tag) => open.children.push(here.with(&tag)?),
            Event::Text(text) => open.text += String::from_utf8_lossy(&text).trim(),
            Event::End(_) => {
                let parent = parents.pop().ok_or_else(|| here.broken(&"nothing is open here"))?;
                let closed = std::mem::replace(&mut open, parent);
                open.children.push(closed);
            }
            Event::Eof if parents.is_empty() => return Ok(open),
            Event::Eof => return Err(open.broken(&format!("<{}> is never closed", open.name))),
            _ => {}
        }
    }
}

impl Element<'_> {
    fn with(mut self, tag: &BytesStart<'_>) -> Result<Self, Report> {
        self.name = String::from_utf8_lossy(tag.name().as_ref()).into_owned();
        for attribute in tag.attributes() {
            let attribute = attribute.map_err(|error| self.broken(&error))?;
            let value = attribute.normalized_value(XmlVersion::Implicit1_0);
            let value = value.map_err(|error| self.broken(&error))?.into_owned();
            self.attributes.push((String::from_utf8_lossy(attribute.key.as_ref()).into(), value));
        }
        Ok(self)
    }

    pub fn attribute(&self, name: &str) -> Option<&str> {
        self.attributes.iter().find(|(own, _)| own == name).map(|(_, value)| value.trim())
    }

    pub fn number(&self, attribute: &str) -> Result<f32, Report> {
        let number = self.attribute(attribute).and_then(|text| text.parse::<f32>().ok());
        number.filter(|number| number.is_finite()).ok_or_else(|| {
            self.fault("ERR_SCHEMA", format!("<{}> has no number for `{attribute}`", self.name))
        })
    }

    pub fn child(&self, name: &str) -> Option<&Self> {
        self.children.iter().find(|child| child.name == name)
    }

    /// The first of that name at any depth.
    pub fn find(&self, name: &str) -> Option<&Self> {
        self.child(name).or_else(|| self.children.iter().find_map(|child| child.find(name)))
    }

    pub fn require(&self, name: &str) -> Result<&Self, Report> {
        self.find(name)
            .ok_or_else(|| self.fault("ERR_SCHEMA", format!("<{}> has no <{name}>", self.name)))
    }

    /// Gives `report` this element's line.
    pub fn place(&self, report: Report) -> Report {
        let before = self.source.bytes().take(self.offset);
        report.at_line(before.filter(|&byte| byte == b'\n').count() as u32 + 1, self.source)
    }

    pub fn fault(&self, code: &'static str, message: String) -> Report {
        let hint = "In Resolume's Advanced Output, save the preset again, and open that file.";
        self.place(Report::error(code, message).hint(hint))
    }

    fn broken(&self, reason: &dyn std::fmt::Display) -> Report {
        self.fault("ERR_SYNTAX", format!("the XML is broken: {reason}"))
    }
}
