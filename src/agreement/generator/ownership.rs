//! Statements that build, reshape and free a graph of heap nodes.
//!
//! An *owner* is a pointer that is null or has a tree to itself, along `left` and `right`. Only owners
//! are followed and freed, so there is no memory error. Other pointers, such as `peer`, lead anywhere
//! and close cycles. A faulty program sometimes forgets to free a tree. Whether that loses it depends
//! on the run and on those other pointers, and is for LeakSanitizer to say.

use super::{Generator, ROOT};

/// Few, since the code that searches for leaks grows with the square of the number of allocations.
const NESTED_STATEMENTS: usize = 3;

/// The ways to free a tree. The second rotates it, so that it needs no recursion.
const RELEASES: [&str; 2] = [
    "if (it) { release(it->left); release(it->right); free(it); }",
    "while (it) { node *next = it->left; \
     if (next) { it->left = next->right; next->right = it; } else { next = it->right; free(it); } \
     it = next; }",
];

impl Generator {
    /// The body of `test`.
    pub(super) fn heap_graph(&mut self) {
        let names = ["node", "pair", "release", "trees", "seen"];
        self.names.extend(names.map(String::from));
        let release = self.pick(&[RELEASES[0], RELEASES[0], RELEASES[1]]);
        self.file.extend([
            "typedef struct node { int key; struct node *left, *right; void *peer; } node;".into(),
            "typedef struct { node *first; char tag; node *second; } pair;".into(),
            format!("static void release(node *it) {{ {release} }}"),
            "static node *trees[2];".into(),
            "static void *seen;".into(),
        ]);
        self.static_owners = vec!["trees[0]".into(), "trees[1]".into()];
        self.statements_left = NESTED_STATEMENTS;
        self.local_owners();
        if self.random.bool() {
            self.static_owners.clone().iter().for_each(|owner| self.release(owner));
            emit!(self, "trees[0] = trees[1] = seen = 0;");
        }
    }

    pub(super) fn graph_statement(&mut self) {
        match self.random.u8(..12) {
            0 | 1 => self.local_owners(),
            2 | 3 => self.pass_tree(),
            4 => self.pick(&self.feature_statements())(self),
            5 => self.counted_loop(|this, _| this.statements()),
            _ => self.reshape(),
        }
    }

    /// A statement with no other inside it.
    pub(super) fn reshape(&mut self) {
        let (owner, other) = (self.owner(), self.owner());
        let side = self.pick(&["left", "right"]);
        match self.random.u8(..10) {
            0 | 1 => self.grow(&owner),
            2 => {
                self.block(&format!("if ({owner})"), |this| this.grow(&format!("{owner}->{side}")))
            }
            3 => self.block(&format!("if ({owner})"), |this| {
                this.release(&format!("{owner}->right"));
                emit!(this, "node *old = {owner}; {owner} = old->left;");
                this.unless_forgotten("free(old);");
            }),
            4 | 5 => self.block("", |this| {
                emit!(this, "node *moved = {owner}; {owner} = 0;");
                this.release(&other);
                emit!(this, "{other} = moved;");
            }),
            6 => emit!(self, "if ({owner}) {owner}->peer = {other};"),
            7 => emit!(self, "seen = {owner} ? &{owner}->{side} : 0;"),
            8 => emit!(self, "if ({owner}) {owner} = realloc({owner}, sizeof(node));"),
            _ => emit!(self, "if ({}) exit(0);", self.condition()),
        }
    }

    fn owner(&mut self) -> String {
        let is_static = self.function.owners.is_empty() || self.one_in(4);
        let owners = if is_static { &self.static_owners } else { &self.function.owners };
        self.pick(&owners.clone())
    }

    fn grow(&mut self, owner: &str) {
        let new = match self.random.bool() {
            true => format!("calloc(1, sizeof *new); new->left = {owner}"),
            false => format!("malloc(sizeof *new); *new = (node) {{1, 0, {owner}, new}}"),
        };
        emit!(self, "{{ node *new = {new}; {owner} = new; }}");
    }

    fn release(&mut self, owner: &str) {
        self.unless_forgotten(&format!("release({owner});"));
    }

    fn unless_forgotten(&mut self, statement: &str) {
        let is_forgotten = self.one_in(3) && self.is_faulty;
        emit!(self, "{}", if is_forgotten { "/* forgotten */" } else { statement });
    }

    /// Writes statements that may use these owners too. They are held by the variable `root`.
    fn with_owners(&mut self, root: &str, owners: &[String]) {
        emit!(self, "{ROOT}({root});");
        let outer = self.function.owners.len();
        self.function.owners.extend_from_slice(owners);
        let first = self.pick(owners);
        self.grow(&first);
        self.statements();
        self.reshape();
        self.function.owners.truncate(outer);
    }

    /// A block with owners of its own, in some kind of object.
    fn local_owners(&mut self) {
        let (name, two) = (self.name("o"), format!("(2 + {})", self.below(2)));
        let cells = ["@[?]", "@[1 - ?]"].as_slice();
        let (declaration, owners, end) = self.pick(&[
            ("node *@ = 0;", ["@"].as_slice(), ""),
            ("node *@ = 0, **@_address = &@;", &["(*@_address)"], ""),
            ("node *@[2] = {0};", cells, ""),
            ("node *@[#]; memset(@, 0, sizeof @);", cells, ""),
            ("node **@ = calloc(#, sizeof *@);", cells, "free(@);"),
            ("node **@ = __builtin_alloca(# * sizeof *@); @[0] = @[1] = 0;", cells, ""),
            ("pair @ = {0};", &["@.first", "@.second"], ""),
            ("union { long long number; node *tree; } @ = {0};", &["@.tree"], ""),
        ]);
        let index = self.below(2);
        let spell = |text: &str| text.replace('@', &name).replace('#', &two).replace('?', &index);
        let owners: Vec<String> = owners.iter().map(|owner| spell(owner)).collect();
        self.block("", |this| {
            emit!(this, "{}", spell(declaration));
            if declaration.contains("alloca") {
                emit!(this, "{ROOT}_AT({name}, 2);");
            }
            this.with_owners(&name, &owners);
            if let [first, second] = &owners[..]
                && this.random.bool()
            {
                this.release(first);
                let copier = this.copier();
                emit!(this, "{copier}(&{first}, &{second}, sizeof(node *));");
                emit!(this, "memset(&{second}, 0, sizeof(node *));");
                this.statements();
            }
            if let [first, second] = &owners[..]
                && this.one_in(4)
            {
                let swap = this.swapper();
                emit!(this, "{swap}(&{first}, &{second}, sizeof(node *));");
            }
            owners.iter().for_each(|owner| this.release(owner));
            this.function.lines.extend((!end.is_empty()).then(|| spell(end)));
        });
    }

    /// Hands a tree to a function, which may call itself, and takes one back.
    fn pass_tree(&mut self) {
        let (function, name) = (self.name("f"), self.name("o"));
        let (ty, member) = self.pick(&[("node *", ""), ("pair", ".second")]);
        let own = format!("{name}{member}");
        let call = |this: &mut Self, owner: &str, depth: &str| {
            this.block("", |this| {
                emit!(this, "{ty} given = {{0}}; given{member} = {owner}; {owner} = 0;");
                emit!(this, "{ROOT}(given);");
                emit!(this, "{ty} taken = {function}({depth}, given);");
                this.release(owner);
                emit!(this, "{owner} = taken{member};");
            });
        };
        self.define(&format!("static {ty} {function}(int n, {ty} {name})"), &["n"], |this| {
            this.with_owners(&name, std::slice::from_ref(&own));
            if this.random.bool() {
                let head = format!("if (n > 0 && {own})");
                this.block(&head, |this| call(this, &format!("{own}->left"), "n - 1"));
            }
            emit!(this, "return {name};");
        });
        let (owner, depth) = (self.owner(), self.below(3));
        call(self, &owner, &depth);
    }
}
