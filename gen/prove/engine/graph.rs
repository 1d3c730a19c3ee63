//! Which bit of a design can affect which, and through how few registers.
//!
//! It errs only towards more paths: a cell that is not known to work bit by bit joins each of its
//! inputs to each of its outputs.

use std::cmp::Reverse;
use std::collections::{BinaryHeap, HashMap};

use serde_json::Value;

use super::netlist::members;

/// Bit i of the output depends on bit i of each word of these pins, and on all of the others.
const BITWISE: &[&str] = &["$dff", "$mux", "$pmux", "$and", "$or", "$xor", "$xnor", "$not", "$pos"];
const DATA_PINS: &[&str] = &["A", "B", "D"];

/// One bit in one instance. A port is two nodes, inside and out, so a path has a direction.
pub type Node = usize;

pub struct Graph<'a> {
    /// Each instance's path with a dot after it, its module and its first node, in node order.
    instances: Vec<(String, &'a Value, Node)>,
    /// From each node: the nodes that it drives, and whether through a register.
    edges: Vec<Vec<(Node, bool)>>,
}

/// For each node that was reached: its age, and the node before it.
pub type Ages = HashMap<Node, (i32, Option<Node>)>;

impl<'a> Graph<'a> {
    /// `modules` is Yosys's description of each module.
    pub fn new(modules: &'a Value, top: &'a Value) -> Self {
        let mut graph = Self { instances: Vec::new(), edges: Vec::new() };
        graph.add_instance(modules, top, String::new());
        graph
    }

    fn add_instance(&mut self, modules: &'a Value, module: &'a Value, path: String) -> Node {
        let first = self.edges.len();
        let nets = members(module, "netnames").flat_map(|(_, net)| nodes(&net["bits"], first));
        self.edges.resize(nets.flatten().max().unwrap_or(first) + 1, Vec::new());
        self.instances.push((path.clone(), module, first));
        for (name, cell) in members(module, "cells") {
            let kind = cell["type"].as_str().unwrap_or_default();
            if kind.starts_with('$') {
                self.add_cell(kind, cell, first);
                continue;
            }
            let inner = self.add_instance(modules, &modules[kind], format!("{path}{name}."));
            for (pin, bits) in members(cell, "connections") {
                let port = &modules[kind]["ports"][pin];
                for (outside, inside) in nodes(bits, first).zip(nodes(&port["bits"], inner)) {
                    match port["direction"] == "input" {
                        true => self.join(outside, inside, false),
                        false => self.join(inside, outside, false),
                    }
                }
            }
        }
        first
    }

    fn add_cell(&mut self, kind: &str, cell: &Value, first: Node) {
        let pins = |direction: &'static str| {
            let pins = members(cell, "connections").filter(|pin| pin.0 != "CLK");
            pins.filter(move |pin| cell["port_directions"][pin.0] == direction)
        };
        let outputs: Vec<_> = pins("output").flat_map(|pin| nodes(pin.1, first)).collect();
        let (all, clocked) = (Some(self.edges.len()), kind == "$dff");
        self.edges.push(Vec::new());
        outputs.iter().for_each(|&output| self.join(all, output, clocked));
        for (pin, bits) in pins("input") {
            let inputs: Vec<_> = nodes(bits, first).collect();
            let is_data = BITWISE.contains(&kind) && DATA_PINS.contains(&pin.as_str());
            let lined_up = inputs.len() == outputs.len() || kind == "$pmux";
            for (&input, &output) in inputs.iter().zip(outputs.iter().cycle()) {
                match is_data && lined_up {
                    true => self.join(input, output, clocked),
                    false => self.join(input, all, false),
                }
            }
        }
    }

    fn join(&mut self, from: Option<Node>, to: Option<Node>, clocked: bool) {
        if let (Some(from), Some(to)) = (from, to) {
            self.edges[from].push((to, clocked));
        }
    }

    /// The signals that `pattern` names, with each one's bits. `#` in an instance's name is each of
    /// 0 to 7, and `inputs` and `outputs` are all such ports.
    pub fn signals(&self, pattern: &str) -> Vec<(String, Vec<Option<Node>>)> {
        let (scope, wanted) = pattern.split_at(pattern.rfind('.').map_or(0, |dot| dot + 1));
        let scopes = Vec::from_iter((0..8).map(|index| scope.replace('#', &index.to_string())));
        let mut signals = Vec::new();
        for (path, module, first) in self.instances.iter().filter(|it| scopes.contains(&it.0)) {
            for (name, net) in members(module, "netnames") {
                let direction = module["ports"][name]["direction"].as_str();
                if name == wanted || direction.is_some() && direction == wanted.strip_suffix('s') {
                    signals.push((format!("{path}{name}"), nodes(&net["bits"], *first).collect()));
                }
            }
        }
        signals
    }

    /// The least age at which each node can show a source, which starts at its own and gains `step`
    /// in each register. A path may end on a node of `walls`, but not go on from it.
    pub fn ages(&self, sources: &[(Node, i32)], walls: &[Node], step: i32) -> Ages {
        let mut blocked = vec![false; self.edges.len()];
        walls.iter().for_each(|&wall| blocked[wall] = true);
        let mut pending: BinaryHeap<_> =
            sources.iter().map(|&(node, age)| Reverse((age, node, None))).collect();
        let (mut ages, mut seen) = (Ages::new(), vec![false; self.edges.len()]);
        while let Some(Reverse((age, node, before))) = pending.pop() {
            if std::mem::replace(&mut seen[node], true) {
                continue;
            }
            ages.insert(node, (age, before));
            for &(next, clocked) in
                self.edges[node].iter().filter(|it| !blocked[node] && !seen[it.0])
            {
                pending.push(Reverse((age + step * i32::from(clocked), next, Some(node))));
            }
        }
        ages
    }

    /// The named signals on the quickest way to `node`, from its source on.
    pub fn path(&self, ages: &Ages, node: Node) -> Vec<String> {
        let nodes = std::iter::successors(Some(node), |node| ages[node].1);
        let mut names: Vec<_> = nodes.filter_map(|node| self.name(node)).collect();
        names.reverse();
        names
    }

    fn name(&self, node: Node) -> Option<String> {
        // A cell's own node lies past its module's, and so has no name in whichever is found.
        let (path, module, first) = self.instances.iter().rfind(|it| it.2 <= node)?;
        members(module, "netnames").filter(|it| it.1["hide_name"] == 0).find_map(|(name, net)| {
            let bit = nodes(&net["bits"], *first).position(|it| it == Some(node))?;
            Some(format!("{path}{name}[{bit}]"))
        })
    }
}

/// A constant has no node.
fn nodes(bits: &Value, first: Node) -> impl Iterator<Item = Option<Node>> {
    bits.as_array().into_iter().flatten().map(move |bit| Some(first + bit.as_u64()? as usize))
}
