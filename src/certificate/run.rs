//! A run, as the values of its inputs.

use std::collections::BTreeMap;

use crate::program::interpreter::Oracle;
use crate::program::{InputId, Program, Value};
use crate::smt::Effort;

/// For each input, its values in the order of use. The cells of an arbitrary array count in the
/// order in which they are first read. Past its end a stream gives zeros.
#[derive(Clone, Debug, Default)]
pub struct Run {
    pub streams: BTreeMap<InputId, Stream>,
}

/// Values, each with how often it comes in a row.
#[derive(Clone, Debug, Default)]
pub struct Stream(pub Vec<(Value, u64)>);

/// About what the interpreter takes to get from one loop head to the next.
pub fn effort_of_a_step(program: &Program) -> Effort {
    Effort::nominal_ns((program.graph.edge_count() / program.loops.len().max(1)) as u64 + 10)
}

impl Stream {
    pub fn push(&mut self, value: Value) {
        match self.0.last_mut() {
            Some((last, count)) if *last == value => *count += 1,
            _ => self.0.push((value, 1)),
        }
    }

    pub fn values(&self) -> impl Iterator<Item = Value> {
        self.0.iter().flat_map(|&(value, count)| (0..count).map(move |_| value))
    }
}

impl Run {
    /// The oracle that repeats this run. It gives up at a value outside its input's type.
    pub fn replay<'a>(&'a self, program: &'a Program) -> impl Oracle + 'a {
        static EMPTY: Stream = Stream(Vec::new());
        let stream = |input| self.streams.get(&input).unwrap_or(&EMPTY).values();
        Replay { program, streams: program.input_ids().map(stream).collect() }
    }
}

struct Replay<'a, I> {
    program: &'a Program,
    streams: Vec<I>,
}

impl<I: Iterator<Item = Value>> Oracle for Replay<'_, I> {
    fn scalar(&mut self, input: InputId) -> Option<Value> {
        let value = self.streams[input.index()].next().unwrap_or(0);
        let bits = self.program[input].ty.representation();
        bits.is_none_or(|bits| bits.wrap(value) == value).then_some(value)
    }
}

/// An oracle that writes down what another answers.
pub struct Recorder<O> {
    pub oracle: O,
    pub run: Run,
}

impl<O> Recorder<O> {
    pub fn new(oracle: O) -> Self {
        Recorder { oracle, run: Run::default() }
    }

    fn record(&mut self, input: InputId, value: Option<Value>) -> Option<Value> {
        value.inspect(|&value| self.run.streams.entry(input).or_default().push(value))
    }
}

impl<O: Oracle> Oracle for Recorder<O> {
    fn scalar(&mut self, input: InputId) -> Option<Value> {
        let value = self.oracle.scalar(input);
        self.record(input, value)
    }

    fn cell(&mut self, input: InputId, index: Value) -> Option<Value> {
        let value = self.oracle.cell(input, index);
        self.record(input, value)
    }

    fn renew(&mut self, input: InputId) {
        self.oracle.renew(input);
    }
}
