//! KML: each placemark is a row, with its name and its extended data.

use std::borrow::Cow;
use std::collections::{HashMap, HashSet};

use quick_xml::escape::unescape;
use quick_xml::events::{BytesStart, Event};
use quick_xml::{Reader, XmlVersion};

use super::features::{Features, stored_number};
use super::percent::unescaped;
use crate::encoding::decode;
use crate::fault::{List, excerpt};
use crate::frame::{Cell, NamedFrame};
use crate::geometry::Parts;
use crate::input::Input;
use crate::limits::NESTING;
use crate::lines::line_at;
use crate::{Crs, Error, Fault, Location, Notes, Role, archive, part};

#[derive(Default)]
struct Placemark {
    parts: Parts,
    /// Names and values.
    data: Vec<(String, String)>,
    /// The indices of the enclosing folders, outermost first.
    folders: Vec<usize>,
}

/// What has been read so far.
#[derive(Default)]
struct Document {
    placemarks: Vec<Placemark>,
    /// The name of each folder or document.
    folders: Vec<String>,
    /// The fields that a schema declares to be numbers.
    numeric: HashSet<String>,
}

/// A `NetworkLink`.
#[derive(Default)]
struct Link {
    target: String,
    /// The indices of the enclosing folders, outermost first.
    folders: Vec<usize>,
}

/// Reads the placemarks of the selected folder, or all placemarks if none is selected.
pub(super) fn read(input: &Input, text: &str, role: Role, notes: &mut Notes) -> Result<NamedFrame, Error> {
    let (file, mut document) = (Location::new(&input.name), Document::default());
    let mut links = document.add(&input.name, text)?;
    if document.placemarks.is_empty() {
        links = document.follow(input, links, notes)?;
    }
    let Document { placemarks, folders, numeric } = document;
    if placemarks.is_empty() && !links.is_empty() {
        let advice = "it is not followed, so save the placemarks themselves";
        return Err(input.reject(Fault::Unsupported { kind: "KML with only a link to its data", advice }));
    } else if !links.is_empty() {
        let links = Vec::from_iter(links.into_iter().map(|link| link.target));
        notes.warn(&file, format_args!("did not follow the link(s) to {}, which may hold placemarks", List(&links)));
    }
    let wanted = input.part.as_ref().map(|wanted| part::choose(&folders, wanted, "folder")).transpose();
    let wanted = wanted.map_err(|fault| input.reject(fault))?;
    let mut chosen: Vec<_> =
        (1..).zip(placemarks).filter(|(_, it)| wanted.is_none_or(|at| it.folders.contains(&at))).collect();

    // A hand-drawn map mixes pins, paths and areas.
    let has_points = role != Role::Region && chosen.iter().any(|(_, it)| !it.parts.points.is_empty());
    let suits = |it: &Placemark| if has_points { !it.parts.points.is_empty() } else { !it.parts.polygons.is_empty() };
    let is_empty = |it: &Placemark| it.parts == Parts::default();
    let others = chosen.iter().filter(|(_, it)| !suits(it) && !is_empty(it)).count();
    if !matches!(role, Role::Costs | Role::Roads) && others > 0 && chosen.iter().any(|(_, it)| suits(it)) {
        chosen.retain(|(_, it)| suits(it) || is_empty(it));
        let kind = if has_points { "points" } else { "polygons" };
        notes.warn(&file, format_args!("read the {kind}, and left out {others} placemark(s) of other kinds"));
    }
    let mut used: Vec<usize> = chosen.iter().filter_map(|(_, it)| it.folders.last().copied()).collect();
    used.sort_unstable();
    used.dedup();
    if wanted.is_none() && used.len() > 1 {
        let names: Vec<String> = used.iter().map(|&at| folders[at].clone()).collect();
        notes.warn(&file, format_args!("read the folders {} together; choose one with FILE#Folder", List(&names)));
    }
    let mut features = Features::new("KML", input.limit);
    for (number, Placemark { parts, data, .. }) in chosen {
        features.start(number, parts.finish());
        let mut seen = HashSet::new();
        for (name, value) in data.iter().filter(|(name, _)| seen.insert(name)) {
            let cell = if numeric.contains(name) { stored_number(value) } else { Cell::Text(value) };
            features.set(name, cell).map_err(|fault| input.reject(fault))?;
        }
    }
    notes.detected.push("KML".into());
    Ok(features.finish(&input.name, Crs::from_epsg(4326)))
}

impl Document {
    /// Adds the placemarks of the file `name`, and returns its links.
    fn add(&mut self, name: &str, text: &str) -> Result<Vec<Link>, Error> {
        let mut reader = Reader::from_str(text);
        reader.config_mut().expand_empty_elements = true;
        let parsed = self.parse(&mut reader);
        parsed.map_err(|fault| {
            Location::new(name).at(line_at(text.as_bytes(), reader.buffer_position() as usize)).reject(fault)
        })
    }

    /// Adds the files that `links` lead to within the input's archive, each once. Returns the other links.
    fn follow(&mut self, input: &Input, links: Vec<Link>, notes: &mut Notes) -> Result<Vec<Link>, Error> {
        let Some((bytes, own)) = input.archive().filter(|_| !links.is_empty()) else { return Ok(links) };
        let refuse = |fault| input.reject(fault);
        let mut zip = archive::open(bytes).map_err(refuse)?;
        let paths: HashMap<String, usize> = archive::paths(&zip).into_iter().zip(0..).collect();
        let mut pending = Vec::from_iter(links.into_iter().rev().map(|link| (own, link)));
        let (mut seen, mut others, mut size) = (HashSet::from([own]), Vec::new(), input.bytes.len());
        while let Some((base, link)) = pending.pop() {
            let spellings = [resolved(base, &link.target), resolved(base, &unescaped(&link.target))];
            let found = spellings.iter().find_map(|path| paths.get_key_value(path.as_ref()?));
            let Some((path, &index)) = found.filter(|(path, _)| path.to_lowercase().ends_with(".kml")) else {
                others.push(link);
                continue;
            };
            if !seen.insert(path) {
                continue;
            }
            let bytes = archive::extract(&mut zip, index, input.limit).map_err(refuse)?;
            size += bytes.len();
            input.limit.check(size).map_err(refuse)?;
            let (name, mut own_notes) = (format!("{}, link {:?}", input.name, excerpt(path)), Notes::default());
            let first = self.placemarks.len();
            let mut links = self.add(&name, &decode(&name, bytes, None, &mut own_notes)?)?;
            notes.warnings.append(&mut own_notes.warnings);
            let marks = self.placemarks[first..].iter_mut().map(|mark| &mut mark.folders);
            for folders in marks.chain(links.iter_mut().map(|link| &mut link.folders)) {
                folders.splice(..0, link.folders.iter().copied());
                NESTING.check(folders.len()).map_err(refuse)?;
            }
            pending.extend(links.into_iter().rev().map(|link| (&**path, link)));
        }
        Ok(others)
    }

    fn parse(&mut self, reader: &mut Reader<&[u8]>) -> Result<Vec<Link>, Fault> {
        let mut links = Vec::new();
        // The open elements, each with its attribute `name`.
        let mut path: Vec<(String, String)> = Vec::new();
        let (mut folders, mut text, mut mark) = (Vec::new(), String::new(), None::<Placemark>);
        loop {
            match reader.read_event().map_err(syntax)? {
                Event::Start(tag) => {
                    let (element, name) =
                        (tag.name().0.rsplit(':').next().unwrap_or_default().to_owned(), attribute(&tag, "name")?);
                    match (element.as_str(), &mut mark) {
                        ("Placemark", _) => mark = Some(Placemark { folders: folders.clone(), ..Placemark::default() }),
                        ("Folder" | "Document", _) => {
                            folders.push(self.folders.len());
                            self.folders.push(format!("{element} {}", self.folders.len() + 1));
                        }
                        ("SimpleField", _)
                            if !matches!(
                                &*attribute(&tag, "type")?,
                                "" | "string" | "wstring" | "xsd:string" | "bool"
                            ) =>
                        {
                            self.numeric.insert(name.clone());
                        }
                        ("NetworkLink", _) => links.push(Link { folders: folders.clone(), ..Link::default() }),
                        ("Polygon", Some(mark)) => mark.parts.polygons.push(vec![Vec::new()]),
                        ("LineString" | "Track", Some(mark)) => mark.parts.lines.push(Vec::new()),
                        _ => {}
                    }
                    path.push((element, name));
                    NESTING.check(path.len())?;
                    text.clear();
                }
                Event::Text(more) => text.push_str(&more.xml10_content()),
                Event::CData(more) => text.push_str(&more.xml10_content()),
                // An entity that XML does not define, such as `&nbsp;`, is ignored.
                Event::GeneralRef(name) => text.push_str(&unescape(&format!("&{};", &*name)).unwrap_or_default()),
                Event::End(_) => {
                    let (element, name) = path.pop().unwrap_or_default();
                    let parent = path.last().map_or(("", ""), |(element, name)| (element.as_str(), name.as_str()));
                    match (parent.0, element.as_str(), &mut mark) {
                        (_, "Placemark", _) => self.placemarks.extend(mark.take()),
                        (_, "Folder" | "Document", _) => _ = folders.pop(),
                        ("Folder" | "Document", "name", _) => {
                            folders.last().into_iter().for_each(|&at| self.folders[at] = text.trim().into())
                        }
                        ("Placemark", "name" | "address", Some(mark)) => mark.set(&element, &text),
                        ("Link" | "Url", "href", None) if path.iter().any(|(open, _)| open == "NetworkLink") => {
                            links.last_mut().into_iter().for_each(|link| link.target = text.trim().into())
                        }
                        (_, "SimpleData", Some(mark)) => mark.set(&name, &text),
                        ("Data", "value", Some(mark)) => mark.set(parent.1, &text),
                        (_, "coordinates", Some(mark)) => mark.locate(&path, positions(&text)?),
                        _ => {}
                    }
                }
                Event::Eof if path.is_empty() => return Ok(links),
                Event::Eof => return Err(syntax("the file is cut short")),
                _ => {}
            }
        }
    }
}

impl Placemark {
    fn set(&mut self, name: &str, value: &str) {
        self.data.push((name.into(), value.trim().into()));
    }

    /// Assigns `positions` to the geometry element at the end of `path`.
    fn locate(&mut self, path: &[(String, String)], positions: Vec<[f64; 2]>) {
        let outer = |levels: usize| path.iter().nth_back(levels).map_or("", |(element, _)| element.as_str());
        match (outer(1), outer(0), self.parts.polygons.last_mut()) {
            (_, "Point", _) => self.parts.points.extend(positions.first()),
            ("outerBoundaryIs", _, Some(rings)) => rings[0] = positions,
            ("innerBoundaryIs", _, Some(rings)) => rings.push(positions),
            (_, "LineString", _) => self.parts.lines.last_mut().into_iter().for_each(|line| line.extend(&positions)),
            (_, "LinearRing", _) => self.parts.polygons.push(vec![positions]),
            _ => {}
        }
    }
}

/// The path in an archive of a link in the file `base`. `None` if it leads out of the archive.
fn resolved(base: &str, link: &str) -> Option<String> {
    let mut parts = Vec::from_iter(base.split('/'));
    parts.pop();
    for part in link.split(['/', '\\']) {
        match part {
            "." => {}
            ".." => _ = parts.pop()?,
            _ => parts.push(part),
        }
    }
    Some(parts.join("/"))
}

/// Tuples of longitude, latitude and altitude. Google Earth allows spaces beside their commas.
fn positions(text: &str) -> Result<Vec<[f64; 2]>, Fault> {
    let tight = text.split(',').map(str::trim).collect::<Vec<_>>().join(",");
    let position = |tuple: &str| {
        let numbers: Option<Vec<f64>> = tuple
            .trim_end_matches(',')
            .split(',')
            .map(|it| it.parse().ok().filter(|it: &f64| it.is_finite()))
            .collect();
        match numbers.as_deref() {
            Some(&[east, north] | &[east, north, _]) => Ok([east, north]),
            _ => Err(syntax(format_args!("{tuple:?} is not a longitude and a latitude"))),
        }
    };
    tight.split_whitespace().filter(|tuple| !tuple.trim_matches(',').is_empty()).map(position).collect()
}

fn attribute(tag: &BytesStart, name: &str) -> Result<String, Fault> {
    let found = tag.try_get_attribute(name).map_err(syntax)?;
    let value = found.map(|found| found.normalized_value(XmlVersion::Implicit1_0).map(Cow::into_owned));
    Ok(value.transpose().map_err(syntax)?.unwrap_or_default())
}

fn syntax(cause: impl std::fmt::Display) -> Fault {
    Fault::syntax("KML", cause)
}
