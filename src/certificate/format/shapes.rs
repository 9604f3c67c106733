//! The lists and trees of abstract states, as lines of words.
//!
//! ```yaml
//! labels: ['0 _ _ 1..1']                 # site 0, no way onward or back, and a member that is 1
//! summaries: ['k0 0..0 | k0: k0 0..0']   # such a block or null, and the same after each such block
//! graphs: ['0 | p.$instance=b0 | 0.0=s0'] # a concrete block of site 0; its link 0 has summary 0
//! ```

use std::rc::Rc;

use itertools::Itertools;
use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};

use super::ReadError::{self, Damaged, Mismatch};
use super::states::{Variables, name, place, read_range};
use crate::certificate::States;
use crate::program::abstraction::range::{self, Range};
use crate::program::abstraction::shapes::{
    Edge, EdgeEnd, Graph, Instance, Label, Precision, Summary, Target, Targets,
};
use crate::program::{Program, Site, Type, Value};

/// What the graphs of all states refer to.
#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Legend {
    /// By their counters.
    sites: Vec<String>,
    thresholds: String,
    back_first: bool,
    labels: Vec<String>,
    summaries: Vec<String>,
}

pub struct Writer<'a> {
    program: &'a Program,
    labels: Numbered<'a, Label>,
    summaries: Numbered<'a, Summary>,
}

pub struct Reader<'a> {
    program: &'a Program,
    variables: &'a Variables<'a>,
    labels: Vec<Rc<Label>>,
    summaries: Vec<Rc<Summary>>,
}

type Numbered<'a, T> = FxHashMap<&'a Rc<T>, usize>;

fn in_order<'a, T>(all: &Numbered<'a, T>) -> impl Iterator<Item = &'a Rc<T>> {
    all.iter().sorted_by_key(|(_, number)| **number).map(|(item, _)| *item)
}

fn counters(program: &Program) -> Vec<String> {
    program.heap.sites.iter().map(|site| program[site.counter].name.clone()).collect()
}

fn spelled((low, high): Range) -> String {
    format!("{low}..{high}")
}

impl<'a> Writer<'a> {
    pub fn new(states: &'a States, program: &'a Program) -> Self {
        let all = states.at.values().flatten().flat_map(|state| state.graph.summaries());
        let summaries: Numbered<Summary> = all.unique().zip(0..).collect();
        let labels =
            in_order(&summaries).flat_map(|it| it.links.keys()).unique().zip(0..).collect();
        Writer { program, labels, summaries }
    }

    pub fn legend(&self, precision: &Precision) -> Legend {
        let label = |label: &Rc<Label>| {
            let links = [label.onward, label.back].map(|link| link.map(|it| it.to_string()));
            let words = links.into_iter().chain(label.data.iter().map(|range| range.map(spelled)));
            format!("{} {}", label.site, words.map(|word| word.unwrap_or("_".into())).join(" "))
        };
        let summary = |summary: &Rc<Summary>| {
            let blocks = summary.links.iter().map(|(label, links)| {
                format!(
                    "k{}: {}",
                    self.labels[label],
                    links.iter().map(|it| self.targets(it)).join(", ")
                )
            });
            std::iter::once(self.targets(&summary.first)).chain(blocks).join(" | ")
        };
        Legend {
            sites: counters(self.program),
            thresholds: precision.thresholds.iter().join(" "),
            back_first: precision.is_back_first,
            labels: in_order(&self.labels).map(label).collect(),
            summaries: in_order(&self.summaries).map(summary).collect(),
        }
    }

    fn targets(&self, targets: &Targets) -> String {
        let word = |target: &Target| match target {
            Target::Fixed(object) => spelled(*object),
            Target::Freed(site) => format!("freed{site}"),
            Target::Anything => "_".into(),
            Target::Itself => "self".into(),
            Target::End => "end".into(),
            Target::Block(label) => format!("k{}", self.labels[label]),
        };
        targets.iter().map(word).join(" ")
    }

    pub fn graph(&self, graph: &Graph) -> String {
        let mut instances = graph.instances.iter().map(|(&place, instance)| {
            let word = match instance {
                Instance::Of(block) => format!("b{block}"),
                Instance::Unused(site) => format!("unused{site}"),
                Instance::Freed(site) => format!("freed{site}"),
                Instance::Unknown => "_".into(),
            };
            format!("{}={word}", name(place, self.program))
        });
        let mut edges = graph.edges.iter().map(|((block, link), Edge { summary, end, .. })| {
            let end = end.map_or(String::new(), |EdgeEnd { block, back }| {
                format!(">{}", [block].into_iter().chain(back).join("."))
            });
            format!("{block}.{link}=s{}{end}", self.summaries[summary])
        });
        [graph.blocks.iter().join(" "), instances.join(" "), edges.join(" ")].join(" | ")
    }
}

/// The number after the prefix, if it is below the bound.
fn index(word: &str, prefix: &str, bound: usize) -> Option<usize> {
    word.strip_prefix(prefix)?.parse().ok().filter(|&index| index < bound)
}

fn optional<T>(word: &str, read: impl FnOnce(&str) -> Option<T>) -> Option<Option<T>> {
    if word == "_" { Some(None) } else { read(word).map(Some) }
}

fn damaged(kind: &str, text: &str) -> ReadError {
    Damaged(format!("`{text}` is no {kind} for this program"))
}

impl<'a> Reader<'a> {
    pub fn new(
        legend: &Legend,
        program: &'a Program,
        variables: &'a Variables<'a>,
    ) -> Result<(Self, Precision), ReadError> {
        if legend.sites != counters(program) {
            return Err(Mismatch("the program has other allocations".into()));
        }
        let mut reader = Reader { program, variables, labels: Vec::new(), summaries: Vec::new() };
        let label =
            |text: &String| reader.label(text).map(Rc::new).ok_or_else(|| damaged("label", text));
        reader.labels = legend.labels.iter().map(label).try_collect()?;
        let summary = |text: &String| {
            reader.summary(text).map(Rc::new).ok_or_else(|| damaged("summary", text))
        };
        reader.summaries = legend.summaries.iter().map(summary).try_collect()?;
        let threshold =
            |word| read_range(word).map(|(low, _)| low).ok_or_else(|| damaged("threshold", word));
        let thresholds = legend.thresholds.split_whitespace().map(threshold).try_collect()?;
        Ok((reader, Precision { thresholds, is_back_first: legend.back_first }))
    }

    fn sites(&self) -> &'a [Site] {
        &self.program.heap.sites
    }

    fn label(&self, text: &str) -> Option<Label> {
        let mut words = text.split_whitespace();
        let site = index(words.next()?, "", self.sites().len())?;
        let Site { links, data, .. } = &self.sites()[site];
        let mut link = || optional(words.next()?, |word| index(word, "", links.len()));
        let (onward, back) = (link()?, link()?);
        let values = data.iter().map(|&member| {
            optional(words.next()?, |it| of_type(it, self.program[member.array].ty))
        });
        let data = values.collect::<Option<_>>()?;
        words.next().is_none().then_some(Label { site, data, onward, back })
    }

    fn summary(&self, text: &str) -> Option<Summary> {
        let mut parts = text.split('|');
        let first = self.targets(parts.next()?)?;
        let block = |part: &str| {
            let (label, links) = part.split_once(':')?;
            let label = self.labels[index(label.trim(), "k", self.labels.len())?].clone();
            let mut links: Vec<Targets> =
                links.split(',').map(|it| self.targets(it)).collect::<Option<_>>()?;
            links.resize(self.sites()[label.site].links.len(), Targets::new());
            label.back.is_none_or(|back| links[back].is_empty()).then_some((label, links))
        };
        let summary = Summary { first, links: parts.map(block).collect::<Option<_>>()? };
        let mut labels = summary.targets().filter_map(Target::label);
        let is_whole = labels.all(|label| summary.links.contains_key(label));
        drop(labels);
        is_whole.then_some(summary)
    }

    fn targets(&self, text: &str) -> Option<Targets> {
        let target = |word| match word {
            "_" => Some(Target::Anything),
            "self" => Some(Target::Itself),
            "end" => Some(Target::End),
            _ => (index(word, "freed", self.sites().len()).map(Target::Freed))
                .or_else(|| {
                    Some(Target::Block(self.labels[index(word, "k", self.labels.len())?].clone()))
                })
                .or_else(|| of_type(word, Type::INT).map(Target::Fixed)),
        };
        text.split_whitespace().map(target).collect()
    }

    pub fn graph(&self, text: &str) -> Result<Graph, ReadError> {
        self.read_graph(text).ok_or_else(|| damaged("graph", text))
    }

    fn read_graph(&self, text: &str) -> Option<Graph> {
        let (blocks, instances, edges) =
            text.split('|').map(str::split_whitespace).collect_tuple()?;
        let sites = self.sites().len();
        let blocks: Vec<usize> =
            blocks.map(|word| index(word, "", sites)).collect::<Option<_>>()?;
        let instance = |word: &str| {
            let (name, word) = word.split_once('=')?;
            let instance = (index(word, "b", blocks.len()).map(Instance::Of))
                .or(index(word, "unused", sites).map(Instance::Unused))
                .or(index(word, "freed", sites).map(Instance::Freed))
                .or((word == "_").then_some(Instance::Unknown));
            Some((place(name, self.program, self.variables).ok()?, instance?))
        };
        let slot = |text: &str| {
            let (block, link) = text.split_once('.').unwrap_or((text, "_"));
            let block = index(block, "", blocks.len())?;
            Some((
                block,
                optional(link, |it| index(it, "", self.sites()[blocks[block]].links.len()))?,
            ))
        };
        let edge = |word: &str| {
            let (source, rest) = word.split_once('=')?;
            let ((block, link), (summary, end)) =
                (slot(source)?, rest.split_once('>').unwrap_or((rest, "_")));
            let summary = self.summaries[index(summary, "s", self.summaries.len())?].clone();
            let end = optional(end, slot)?.map(|(block, back)| EdgeEnd { block, back });
            Some(((block, link?), Edge::new(summary, end)))
        };
        let instances = instances.map(instance).collect::<Option<_>>()?;
        let edges = edges.map(edge).collect::<Option<_>>()?;
        Some(Graph { blocks, instances, edges })
    }
}

fn of_type(word: &str, ty: Type) -> Option<(Value, Value)> {
    let all = range::of_type(range::representation(ty)?);
    read_range(word).filter(|&range| range::is_within(range, all))
}
