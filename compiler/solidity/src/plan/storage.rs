//! Where each field lives, and the order that packs the variables into few slots.

use stipulac_sema::{AssetId, Contract, EventId, ExprKind, FieldId, Kind, Type};

use super::timers::Timer;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Place {
    /// It has an initial value, is no term, and is never assigned.
    Constant,
    /// A term that is never assigned. Solidity has no immutable strings.
    Immutable,
    Stored {
        starts_unset: bool,
    },
    /// It never has a value, and nothing reads it.
    Unused,
}

impl Place {
    pub fn starts_unset(self) -> bool {
        self == Place::Stored { starts_unset: true }
    }

    pub fn is_fixed(self) -> bool {
        matches!(self, Place::Constant | Place::Immutable)
    }
}

pub fn places(contract: &Contract) -> Vec<Place> {
    let count = contract.fields.len();
    let (mut assigned, mut read, mut term) = (vec![false; count], vec![false; count], vec![false; count]);
    contract.agreement.terms.iter().for_each(|field| term[field.0] = true);

    contract.each_statement(&mut |statement| statement.assigned().for_each(|field| assigned[field.0] = true));
    contract.each_expression(&mut |part| {
        if let ExprKind::Field(field) = part.kind {
            read[field.0] = true;
        }
    });

    let place = |(index, field): (usize, &stipulac_sema::Field)| match (term[index], assigned[index]) {
        (true, false) if field.ty != Type::String => Place::Immutable,
        (true, _) => Place::Stored { starts_unset: false },
        (false, false) if field.initial.is_some() => Place::Constant,
        (false, false) if !read[index] => Place::Unused,
        (false, _) => Place::Stored { starts_unset: field.initial.is_none() },
    };
    contract.fields.iter().enumerate().map(place).collect()
}

/// A storage variable of the emitted contract.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Variable {
    /// A balance, or an NFT's id.
    Asset(AssetId),
    /// Whether an NFT is held, since its id may be 0.
    Held(AssetId),
    Field(FieldId),
    IsSet(FieldId),
    Timer(EventId),
    /// The instances of an event beyond the one in its timer.
    Queue(EventId),
    /// One more than the last time that a standing deadline has served.
    Unserved(EventId),
}

const SLOT: usize = 32;

/// The variables in declaration order. `taken` bytes of the first slot belong to the state and the runtime.
///
/// Every step touches the first slot, so it is filled first, and with what steps touch most.
pub fn layout(contract: &Contract, places: &[Place], timers: &[Timer], taken: usize) -> Vec<Variable> {
    let mut sized: Vec<(Variable, usize)> = Vec::new();
    for asset in contract.asset_ids() {
        match contract[asset].kind {
            Kind::Nft(_) => sized.extend([(Variable::Held(asset), 1), (Variable::Asset(asset), SLOT)]),
            Kind::Ether | Kind::Erc20(_) => sized.push((Variable::Asset(asset), 16)),
        }
    }
    for (event, timer) in contract.event_ids().zip(timers) {
        let size = if matches!(timer, Timer::Flag(_)) { 1 } else { 5 };
        sized.extend((!matches!(timer, Timer::Computed | Timer::Final)).then_some((Variable::Timer(event), size)));
        sized.extend(matches!(timer, Timer::Computed | Timer::Reviewed).then_some((Variable::Unserved(event), 5)));
        sized.extend((*timer == Timer::Queue).then_some((Variable::Queue(event), SLOT)));
    }
    for field in contract.field_ids() {
        let Place::Stored { starts_unset } = places[field.0] else { continue };
        let size = match contract[field].ty {
            Type::Bool => 1,
            Type::Time | Type::Duration => 5,
            Type::Number => 16,
            Type::String | Type::Id => SLOT,
        };
        sized.push((Variable::Field(field), size));
        sized.extend(starts_unset.then_some((Variable::IsSet(field), 1)));
    }

    let mut slots: Vec<(usize, Vec<Variable>)> = vec![(taken, Vec::new())];
    for (variable, size) in sized {
        match slots.iter_mut().find(|(used, _)| used + size <= SLOT) {
            Some((used, variables)) => {
                *used += size;
                variables.push(variable);
            }
            None => slots.push((size, vec![variable])),
        }
    }
    slots.into_iter().flat_map(|(_, variables)| variables).collect()
}
