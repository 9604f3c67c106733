//! The conditions that a path has met, in order, so that two paths can be joined where they parted.

use std::rc::Rc;

use super::Term;

#[derive(Clone, Default)]
pub struct Trail(Option<Rc<Link>>);

struct Link {
    earlier: Trail,
    condition: Term,
    conjunction: Term,
    length: usize,
}

/// Two trails as what they share and what each adds, the oldest condition first.
pub struct Fork {
    pub shared: Trail,
    pub left: Vec<Term>,
    pub right: Vec<Term>,
}

impl Trail {
    pub fn formula(&self) -> Term {
        self.0.as_ref().map_or_else(|| Term::truth(true), |link| link.conjunction)
    }

    pub fn and(&self, condition: Term) -> Trail {
        let conjunction = self.formula() & condition;
        if conjunction == self.formula() {
            return self.clone();
        }
        let length = self.length() + 1;
        Trail(Some(Rc::new(Link { earlier: self.clone(), condition, conjunction, length })))
    }

    pub fn fork(&self, other: &Trail) -> Fork {
        let (mut a, mut b) = (self, other);
        let (mut left, mut right) = (Vec::new(), Vec::new());
        loop {
            match (&a.0, &b.0) {
                (Some(x), Some(y)) if Rc::ptr_eq(x, y) => break,
                (Some(x), _) if x.length >= b.length() => {
                    left.push(x.condition);
                    a = &x.earlier;
                }
                (_, Some(y)) => {
                    right.push(y.condition);
                    b = &y.earlier;
                }
                _ => break,
            }
        }
        left.reverse();
        right.reverse();
        Fork { shared: a.clone(), left, right }
    }

    fn length(&self) -> usize {
        self.0.as_ref().map_or(0, |link| link.length)
    }
}

impl Fork {
    /// A formula that holds on the left trail and fails on the right one, which it excludes.
    pub fn separator(&self) -> Term {
        match (self.left.first(), self.right.first()) {
            (Some(&left), Some(&right)) if left == !right => left,
            _ => Term::all(self.left.iter().copied()),
        }
    }
}
