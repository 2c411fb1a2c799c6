//! The map in the SVG plot: the scene, converted to pixels.

use std::collections::BTreeMap;

use super::labels::{self, Label};
use super::layer::{Layer, LayerKind};
use super::marks::{Mark, Service};
use super::markup::Position;
use super::path::{Bounds, Packed, Path, Xy};
use super::scene::Scene;
use super::supply::Flow;
use super::ticks::round_step;
use super::view::Site;
use crate::write::text::number::{Precision, rounded};

/// Up to this number of dots, each gets a line to its facility.
const MAX_LINKS: usize = 2000;

/// The maximum number of vertices in a layer.
const MAX_VERTICES: usize = 50_000;

/// The colour of closed sites, and of demand that is not covered.
pub(super) const UNCOVERED: &str = "#d81b2a";

/// The space around the data.
const MARGIN: f64 = 56.0;

/// The maximum height of the data, without the margins.
const MAX_HEIGHT: f64 = 760.0;

pub(super) struct SvgMap<'a> {
    pub(super) height: f64,
    pub(super) layers: Vec<PackedLayer>,
    pub(super) x_axis: Option<TickedAxis<'a>>,
    pub(super) y_axis: Option<TickedAxis<'a>>,
    pub(super) links: Vec<Link>,
    /// The lines from the suppliers, each with its width.
    pub(super) flows: Vec<(Link, f64)>,
    pub(super) suppliers: Vec<Position>,
    /// Half the diagonal of a supplier's diamond, which shows under a pin at the same place.
    pub(super) supplier_size: f64,

    pub(super) dots: Vec<Dot>,
    /// The top left corners of the squares that mark unused candidates.
    pub(super) candidates: Vec<Position>,
    pub(super) candidate_side: f64,
    pub(super) scale_bar: Option<ScaleBar>,
    pub(super) pins: Vec<Pin>,
    /// The sites of the baseline that close.
    pub(super) closed: Vec<Position>,
    pub(super) pin_radius: f64,
    /// Whether the pins are large enough for numbers and labels.
    pub(super) has_numbers: bool,
    pub(super) labels: Vec<Label<'a>>,
}

/// A layer whose paths are encoded as in [`Packed`].
pub(super) struct PackedLayer {
    pub(super) kind: LayerKind,
    /// The colour of a layer of roads or of areas.
    pub(super) color: &'static str,
    pub(super) step: f64,
    pub(super) paths: Vec<Vec<i64>>,
}

pub(super) struct TickedAxis<'a> {
    pub(super) label: &'a str,
    pub(super) ticks: Vec<Tick>,
}

pub(super) struct Tick {
    pub(super) at: f64,
    pub(super) text: String,
}

/// A line from a dot or a supplier to its facility.
pub(super) struct Link {
    pub(super) from: Position,
    pub(super) to: Position,
    pub(super) color: &'static str,
}

pub(super) struct Dot {
    pub(super) at: Position,
    pub(super) radius: f64,
    /// The colour of its facility, or `None` if it is not covered.
    pub(super) color: Option<&'static str>,
    pub(super) is_detour: bool,
}

pub(super) struct ScaleBar {
    pub(super) width: f64,
    pub(super) text: String,
}

/// A facility.
pub(super) struct Pin {
    pub(super) at: Position,
    pub(super) color: &'static str,
    pub(super) is_fixed: bool,
    pub(super) is_opened: bool,
    pub(super) is_numbered: bool,
}

impl<'a> SvgMap<'a> {
    /// Fits `scene` into `width` pixels. `unit` labels the scale bar.
    pub(super) fn new(scene: &'a Scene, width: f64, unit: &str) -> Self {
        let scale = ((width - 2.0 * MARGIN) / scene.size[0]).min(MAX_HEIGHT / scene.size[1]);
        let height = (scale * scene.size[1] + 2.0 * MARGIN).round();
        let view = Viewport { scene, size: [width, height], scale };
        let shown = &scene.views[0];
        let unused = scene.candidates.iter().enumerate().filter(|(at, _)| shown.taken.binary_search(at).is_err());
        let unused = Vec::from_iter(unused.map(|(_, at)| at));
        let marks = || scene.marks.all.iter().zip(&shown.services);
        let closed = Vec::from_iter(shown.closed.iter().map(|site| view.position(site.at)));
        let candidate_side = if unused.len() > 300 { 4.0 } else { 8.0 };
        let corner = |&at: &Xy| {
            let Position { x, y } = view.position(at);
            Position { x: x - candidate_side / 2.0, y: y - candidate_side / 2.0 }
        };
        let positions = Vec::from_iter(shown.sites.iter().map(|site| view.position(site.at)));
        let pin = |(site, &at): (&Site, &Position)| Pin {
            at,
            color: site.color,
            is_fixed: site.is_fixed,
            is_opened: site.is_opened,
            is_numbered: site.is_numbered,
        };
        let pin_radius = view.pin_radius();
        let has_numbers = pin_radius >= 9.0;
        let suppliers = Vec::from_iter(scene.suppliers.iter().map(|supplier| view.position(supplier.at)));
        let flow = |it: &Flow| {
            (
                Link {
                    from: suppliers[it.supplier],
                    to: positions[it.facility],
                    color: shown.sites[it.facility].color,
                },
                it.width,
            )
        };
        let names = shown
            .sites
            .iter()
            .map(|site| site.label.as_str())
            .chain(shown.closed.iter().map(|it| it.label.as_str()))
            .chain(scene.suppliers.iter().map(|it| it.label.as_str()));
        let named = [&positions[..], &closed, &suppliers].concat();
        Self {
            height,
            layers: view.layers(),
            x_axis: view.axis(0),
            y_axis: view.axis(1),
            links: marks()
                .filter(|_| scene.marks.all.len() <= MAX_LINKS && !scene.shows_territories())
                .filter_map(|(mark, service)| view.link(mark, service))
                .collect(),
            flows: shown.flows.iter().map(flow).collect(),
            dots: marks().map(|(mark, service)| view.dot(mark, service)).collect(),
            candidates: unused.into_iter().map(corner).collect(),
            candidate_side,
            scale_bar: view.scale_bar(unit),
            pins: shown.sites.iter().zip(&positions).map(pin).collect(),
            pin_radius,
            supplier_size: 1.75 * pin_radius.max(4.0),
            has_numbers,
            labels: if has_numbers { labels::place(&named, names, pin_radius, view.size) } else { Vec::new() },
            suppliers,
            closed,
        }
    }
}

/// The scene, centred in a box of pixels.
struct Viewport<'a> {
    scene: &'a Scene,
    size: Xy,
    /// Pixels per scene unit.
    scale: f64,
}

impl<'a> Viewport<'a> {
    fn pixel(&self, at: Xy) -> Xy {
        [0, 1].map(|i| self.size[i] / 2.0 + self.scale * (at[i] - self.scene.size[i] / 2.0))
    }

    fn position(&self, at: Xy) -> Position {
        let [x, y] = self.pixel(at);
        Position { x, y }
    }

    /// The scene's layers, with one for the areas of each facility above the base map.
    fn layers(&self) -> Vec<PackedLayer> {
        let (Scene { layers, areas, views, .. }, mut of_facility) = (self.scene, BTreeMap::<u32, Vec<Path>>::new());
        for area in areas {
            of_facility
                .entry(views[0].services[area.mark as usize].facility)
                .or_default()
                .extend(area.rings.iter().cloned());
        }
        let areas = of_facility
            .into_iter()
            .map(|(it, paths)| Layer { facilities: vec![Some(it)], ..Layer::new(LayerKind::Area, paths, 0.0) });
        let mut all = Vec::from_iter(layers.iter().map(|layer| self.layer(layer)));
        let base = layers.iter().take_while(|layer| layer.kind.is_base()).count();
        all.splice(base..base, areas.map(|layer| self.layer(&layer)));
        all
    }

    fn layer(&self, layer: &Layer) -> PackedLayer {
        let visible = Bounds { low: [-4.0; 2], high: self.size.map(|side| side + 4.0) };
        let pixels = layer.paths.iter().map(|path| path.iter().map(|at| self.pixel(*at)).collect());
        let clipped: Vec<Path> = pixels.flat_map(|path| visible.clip(path, layer.kind.is_area())).collect();
        let Packed { step, paths } = Packed::new(&clipped, 0.25, MAX_VERTICES);
        let color =
            |&facility: &u32| self.scene.views[0].sites.get(facility as usize).map_or(UNCOVERED, |site| site.color);
        let color = layer.facilities.iter().flatten().next().map_or("#b5b4b0", color);
        PackedLayer { kind: layer.kind, color, step, paths }
    }

    /// The horizontal (0) or vertical (1) axis, without the ticks that are close to the edges.
    fn axis(&self, index: usize) -> Option<TickedAxis<'a>> {
        let axis = self.scene.axes[index].as_ref()?;
        let per_pixel = axis.step / self.scale;
        let at_zero = axis.origin - self.pixel([0.0; 2])[index] * per_pixel;
        let step = round_step(80.0 * per_pixel.abs());
        let first = (at_zero.min(at_zero + self.size[index] * per_pixel) / step).ceil();
        let ticks = (0..16)
            .map(|i| (first + f64::from(i)) * step)
            .map(|value| Tick { at: (value - at_zero) / per_pixel, text: Precision::new(step, 1).grouped(value) })
            .filter(|tick| (30.0..self.size[index] - 30.0).contains(&tick.at));
        Some(TickedAxis { label: &axis.label, ticks: ticks.collect() })
    }

    fn link(&self, mark: &Mark, service: &Service) -> Option<Link> {
        let site = self.scene.views[0].sites.get(service.facility as usize)?;
        let link = Link { from: self.position(mark.at), to: self.position(site.at), color: site.color };
        ((mark.at[0] - site.at[0]).abs() <= self.scene.longest_link).then_some(link)
    }

    fn dot(&self, mark: &Mark, service: &Service) -> Dot {
        let Scene { marks, views, radii, .. } = self.scene;
        Dot {
            at: self.position(mark.at),
            radius: radii.min.max(radii.max * (mark.weight / marks.all[0].weight).sqrt()),
            color: views[0].sites.get(service.facility as usize).map(|site| site.color),
            is_detour: service.passed.is_some(),
        }
    }

    fn scale_bar(&self, unit: &str) -> Option<ScaleBar> {
        let per_pixel = self.scene.distance_per_unit? / self.scale;
        let length = round_step(50.0 * per_pixel);
        Some(ScaleBar { width: length / per_pixel, text: format!("{} {unit}", rounded(length, 3)) })
    }

    /// Pins are smaller when there are many.
    fn pin_radius(&self) -> f64 {
        let spacing = (self.size[0] * self.size[1] / self.scene.views[0].sites.len() as f64).sqrt();
        match spacing {
            ..72.0 => (spacing / 13.0).max(2.5),
            72.0..140.0 => 9.0,
            _ => 12.0,
        }
    }
}
