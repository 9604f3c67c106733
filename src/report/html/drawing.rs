//! The control-flow graph as SVG. The `layout` crate places the blocks, and this module draws them,
//! so that the style sheet can colour them and the source stays text.

use std::collections::BTreeMap;

use itertools::Itertools;
use layout::core::base::Orientation;
use layout::core::format::{ClipHandle, RenderBackend};
use layout::core::geometry::Point;
use layout::core::style::StyleAttr;
use layout::std_shapes::shapes::{Arrow, Element, ShapeKind};
use layout::topo::layout::VisualGraph;
use maud::{Markup, html};

use crate::program::{Action, End, NodeId, Program};
use crate::report::Listing;
use crate::report::blocks::{self, Block, Blocks, Route};
use crate::report::summary::Place;
use crate::report::text::printable;

/// A larger drawing is slow to make and of no use to look at.
const MOST_BLOCKS: usize = 150;
const MOST_LINES: usize = 5;
const WIDEST_LINE: usize = 44;
/// In pixels, for the style sheet's font.
const CHARACTER: Point = Point { x: 7.3, y: 16.0 };
const PADDING: f64 = 16.0;

#[derive(Default)]
struct Canvas {
    shapes: Vec<Markup>,
    /// Drawn over the shapes.
    texts: Vec<Markup>,
    corners: Vec<Point>,
}

pub fn drawing(program: &Program, route: &Route) -> Markup {
    let blocks = blocks::blocks(program);
    let listing = Listing::of(program);
    let captions =
        blocks.iter().map(|(&first, block)| (first, caption(first, block, program, &listing)));
    let captions: BTreeMap<_, _> = captions.filter(|(_, lines)| !lines.is_empty()).collect();
    if captions.len() > MOST_BLOCKS {
        return html! { p { "With " (captions.len()) " blocks it is too large to draw here; --dump-cfg writes it for Graphviz." } };
    }
    let mut graph = VisualGraph::new(Orientation::TopToBottom);
    let mut handles = BTreeMap::new();
    for (&first, lines) in &captions {
        handles.insert(first, graph.add_node(element(&blocks[&first], lines)));
    }
    for (from, to, truth) in in_order_of_flow(&blocks, program.start) {
        let Some(&source) = handles.get(&from) else { continue };
        let onwards = |block: &NodeId| blocks[block].successors.first().map(|&(next, _)| next);
        let target = std::iter::successors(Some(to), onwards).find_map(|block| handles.get(&block));
        let class = if route.contains(&(from, to)) { "arrow route" } else { "arrow" };
        let label = truth.map_or("", |truth| if truth { "yes" } else { "no" });
        if let Some(&target) = target {
            graph.add_edge(Arrow::simple_with_properties(label, class), source, target);
        }
    }
    let mut canvas = Canvas::default();
    graph.do_it(false, false, false, &mut canvas);
    canvas.finish()
}

/// The layout turns round the edge that closes a cycle, which in this order is the loop's back edge.
fn in_order_of_flow(blocks: &Blocks, start: NodeId) -> Vec<(NodeId, NodeId, Option<bool>)> {
    let (mut edges, mut seen, mut next) = (Vec::new(), vec![start], 0);
    while let Some(&from) = seen.get(next) {
        for &(to, truth) in &blocks[&from].successors {
            edges.push((from, to, truth));
            if !seen.contains(&to) {
                seen.push(to);
            }
        }
        next += 1;
    }
    edges
}

/// The statements of a block. Empty for one that only leads on, which is not drawn.
fn caption(first: NodeId, block: &Block, program: &Program, listing: &Listing) -> Vec<String> {
    let acting = block.edges.iter().filter(|edge| edge.action != Action::Skip);
    let positions = acting.map(|edge| edge.position);
    let lines = positions
        .unique()
        .filter(|position| position.line > 0)
        .map(|position| format!("{}: {}", position.line, statement(&listing.place(position))));
    let start = (first == program.start).then(|| "start".to_string());
    let mut lines = start.into_iter().chain(lines).chain(block.ending()).collect_vec();
    if lines.len() > MOST_LINES {
        lines.splice(MOST_LINES - 2..lines.len() - 1, ["...".to_string()]);
    }
    if lines.is_empty() && (block.head.is_some() || block.successors.len() > 1) {
        lines.push(
            block.head.map_or("...".into(), |id| format!("{}: loop", program[id].position.line)),
        );
    }
    let clipped = |line: String| match line.char_indices().nth(WIDEST_LINE) {
        Some((cut, _)) => printable(&line[..cut]) + "…",
        None => printable(&line),
    };
    lines.into_iter().map(clipped).collect()
}

/// The source from the place to the end of its statement or condition.
fn statement(place: &Place) -> String {
    let mut depth = 0;
    let is_inside = |character: &char| {
        depth += i32::from(*character == '(') - i32::from(*character == ')');
        depth > 0 || (depth == 0 && *character != ';')
    };
    place
        .text
        .chars()
        .skip((place.column as usize).saturating_sub(1))
        .take_while(is_inside)
        .collect()
}

fn element(block: &Block, lines: &[String]) -> Element {
    let class = match block.end {
        Some(End::Error { .. } | End::Memory(_)) => "block error",
        Some(_) => "block end",
        None if block.head.is_some() => "block head",
        None => "block",
    };
    let text = lines.join("\n");
    let size = extent(&text).add(Point::splat(PADDING));
    let (shape, look) = (ShapeKind::Box(text), StyleAttr::simple());
    Element::create_with_properties(shape, look, Orientation::TopToBottom, size, class)
}

fn extent(text: &str) -> Point {
    let width = text.lines().map(|line| line.chars().count()).max().unwrap_or(0);
    Point::new(width as f64 * CHARACTER.x, text.lines().count() as f64 * CHARACTER.y)
}

impl Canvas {
    fn finish(self) -> Markup {
        let span = |axis: fn(&Point) -> f64| {
            let (low, high) =
                self.corners.iter().map(axis).minmax().into_option().unwrap_or_default();
            ((low - PADDING).floor(), (high - low + 2.0 * PADDING).ceil())
        };
        let ((left, width), (top, height)) = (span(|at| at.x), span(|at| at.y));
        html! {
            svg role="img" aria-label="control-flow graph" width=(width)
                viewBox=(format!("{left} {top} {width} {height}")) {
                marker #tip viewBox="0 0 10 10" refX="9" refY="5" markerWidth="11" markerHeight="11"
                    markerUnits="userSpaceOnUse" orient="auto-start-reverse" { path d="M0 1 10 5 0 9z" {} }
                @for shape in self.shapes.iter().chain(&self.texts) { (shape) }
            }
        }
    }
}

impl RenderBackend for Canvas {
    fn draw_rect(
        &mut self,
        at: Point,
        size: Point,
        _: &StyleAttr,
        class: Option<String>,
        _: Option<ClipHandle>,
    ) {
        self.corners.extend([at, at.add(size)]);
        self.shapes.push(
            html! { rect class=[class] x=(at.x) y=(at.y) width=(size.x) height=(size.y) rx="5" {} },
        );
    }

    fn draw_text(&mut self, centre: Point, text: &str, _: &StyleAttr) {
        let corner = centre.sub(extent(text).scale(0.5));
        self.texts.extend((0..).zip(text.lines()).map(|(row, line)| {
            html! { text x=(corner.x) y=(corner.y + (f64::from(row) + 0.75) * CHARACTER.y) { (line) } }
        }));
    }

    /// The path is a point and the control point after it, and then for each further point the
    /// control point before it and the point.
    fn draw_arrow(
        &mut self,
        path: &[(Point, Point)],
        _: bool,
        (at_start, at_end): (bool, bool),
        _: &StyleAttr,
        class: Option<String>,
        _: &str,
    ) {
        self.corners.extend(path.iter().flat_map(|&(a, b)| [a, b]));
        let point = |at: &Point| format!("{:.1} {:.1}", at.x, at.y);
        let outline = path.iter().enumerate().map(|(index, (a, b))| match index {
            0 => format!("M {} C {}", point(a), point(b)),
            1 => format!("{} {}", point(a), point(b)),
            _ => format!("S {} {}", point(a), point(b)),
        });
        let tip = |is_there: bool| is_there.then_some("url(#tip)");
        self.shapes.push(html! {
            path class=[class] d=(outline.format(" ")) marker-start=[tip(at_start)] marker-end=[tip(at_end)] {}
        });
    }

    // Only records and circles need these three.
    fn draw_line(&mut self, _: Point, _: Point, _: &StyleAttr, _: Option<String>) {}

    fn draw_circle(&mut self, _: Point, _: Point, _: &StyleAttr, _: Option<String>) {}

    fn create_clip(&mut self, _: Point, _: Point, _: usize) -> ClipHandle {
        0
    }
}
