//! Linear forms with whole coefficients. An operation gives `None` if a coefficient overflows.

pub type Symbol = usize;

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Form {
    /// Sorted by symbol, and without zeroes.
    pub terms: Vec<(Symbol, i128)>,
    pub constant: i128,
}

pub fn gcd(a: i128, b: i128) -> i128 {
    let (mut a, mut b) = (a.unsigned_abs(), b.unsigned_abs());
    while b != 0 {
        (a, b) = (b, a % b);
    }
    i128::try_from(a).unwrap_or(1)
}

impl Form {
    pub fn constant(constant: i128) -> Self {
        Self { terms: Vec::new(), constant }
    }

    pub fn symbol(symbol: Symbol) -> Self {
        Self { terms: vec![(symbol, 1)], constant: 0 }
    }

    pub fn as_constant(&self) -> Option<i128> {
        self.terms.is_empty().then_some(self.constant)
    }

    pub fn coefficient(&self, symbol: Symbol) -> i128 {
        self.terms.iter().find(|term| term.0 == symbol).map_or(0, |term| term.1)
    }

    pub fn symbols(&self) -> impl Iterator<Item = Symbol> {
        self.terms.iter().map(|term| term.0)
    }

    /// `a * self + b * other`.
    pub fn combine(&self, a: i128, other: &Form, b: i128) -> Option<Form> {
        let mut terms = Vec::with_capacity(self.terms.len() + other.terms.len());
        let (mut left, mut right) = (self.terms.iter().peekable(), other.terms.iter().peekable());
        while let Some(symbol) = left.peek().into_iter().chain(right.peek()).map(|term| term.0).min() {
            let from_left = left.next_if(|term| term.0 == symbol).map_or(0, |term| term.1);
            let from_right = right.next_if(|term| term.0 == symbol).map_or(0, |term| term.1);
            match from_left.checked_mul(a)?.checked_add(from_right.checked_mul(b)?)? {
                0 => {}
                i128::MIN => return None,
                coefficient => terms.push((symbol, coefficient)),
            }
        }
        Some(Form { terms, constant: self.constant.checked_mul(a)?.checked_add(other.constant.checked_mul(b)?)? })
    }

    pub fn plus(&self, other: &Form) -> Option<Form> {
        self.combine(1, other, 1)
    }

    pub fn minus(&self, other: &Form) -> Option<Form> {
        self.combine(1, other, -1)
    }

    pub fn times(&self, factor: i128) -> Option<Form> {
        self.combine(factor, &Form::default(), 0)
    }

    pub fn shifted(&self, by: i128) -> Option<Form> {
        Some(Form { terms: self.terms.clone(), constant: self.constant.checked_add(by)? })
    }

    pub fn substitute(&self, symbol: Symbol, value: &Form) -> Option<Form> {
        self.combine(1, &value.minus(&Form::symbol(symbol))?, self.coefficient(symbol))
    }

    /// The value of `symbol` that makes this zero, if that is a form too.
    pub fn solved_for(&self, symbol: Symbol) -> Option<Form> {
        let coefficient = self.coefficient(symbol);
        let rest = self.combine(1, &Form::symbol(symbol), coefficient.checked_neg()?)?;
        let divided =
            |number: i128| (number.checked_rem(coefficient)? == 0).then(|| number.checked_div(-coefficient))?;
        let terms = rest.terms.iter().map(|&(symbol, each)| Some((symbol, divided(each)?)));
        Some(Form { terms: terms.collect::<Option<_>>()?, constant: divided(rest.constant)? })
    }

    /// The same inequality `self >= 0` on integers, in lowest terms.
    pub fn tightened(mut self) -> Form {
        let divisor =
            self.terms.iter().try_fold(0, |divisor, term| Some(gcd(divisor, term.1)).filter(|&divisor| divisor > 1));
        if let Some(divisor @ 2..) = divisor {
            self.terms.iter_mut().for_each(|term| term.1 /= divisor);
            self.constant = self.constant.div_euclid(divisor);
        }
        self
    }
}
