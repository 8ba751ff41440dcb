//! Tells what belongs after each token. It looks only backwards, so it keeps its bearings where the parser cannot.

use stipulac_syntax::token::Kind;

use super::Role;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Place {
    Start,
    /// Where a declaration, the agreement or a function can start.
    Item,
    /// A name here is declared.
    New(Role),
    Type,
    AssetKind,
    Initial,
    State,
    /// Before the colon of one of the agreement's lines, or after `transferable`.
    Party,
    Term,
    /// In the agreement's second list, which declares nothing.
    ListedTerm,
    Caller,
    Statement,
    AfterBlock,
    AfterElse,
    Value,
    AfterValue,
    /// Where a definition can end.
    AfterDefinition,
    /// After the `=>` of a step.
    Target,
    SendTarget,
    MoveTarget,
    Other,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Part {
    Opening,
    Between,
    Declarations,
    Init,
    Agreement,
    Definition,
    Transferable,
    Callers,
    Signature,
    Code,
}

pub struct Walker {
    pub place: Place,
    part: Part,
    /// The place that a comma leads to.
    list: Place,
    braces: usize,
    parentheses: usize,
    /// The braces that were open outside the current event.
    event: Option<usize>,
}

impl Walker {
    pub fn new() -> Self {
        Walker::at(Part::Opening, Place::Start)
    }

    fn at(part: Part, place: Place) -> Self {
        Walker { place, part, list: place, braces: 0, parentheses: 0, event: None }
    }

    pub fn is_in_event(&self) -> bool {
        self.event.is_some()
    }

    pub fn is_before_agreement(&self) -> bool {
        matches!(self.part, Part::Opening | Part::Declarations | Part::Init)
    }

    pub fn pass(&mut self, kind: Kind) {
        match kind {
            Kind::Assets => *self = Walker::at(Part::Declarations, Place::New(Role::Asset)),
            Kind::Fields => *self = Walker::at(Part::Declarations, Place::New(Role::Field)),
            Kind::Init => *self = Walker::at(Part::Init, Place::State),
            Kind::Agreement => *self = Walker::at(Part::Agreement, Place::Other),
            Kind::Function => *self = Walker::at(Part::Callers, Place::Caller),
            Kind::After => *self = Walker { event: Some(0), ..Walker::at(Part::Code, Place::Value) },
            Kind::Define => {
                *self = Walker { event: Some(0), ..Walker::at(Part::Definition, Place::New(Role::Definition)) }
            }
            Kind::Transferable => *self = Walker::at(Part::Transferable, Place::Party),
            Kind::CloseContract => self.place = self.after(Kind::CloseBrace),
            _ => self.place = self.after(kind),
        }
    }

    fn after(&mut self, kind: Kind) -> Place {
        match (self.part, kind) {
            (Part::Opening, Kind::Stipula) => Place::New(Role::Contract),
            (Part::Opening, Kind::OpenBrace) | (Part::Init, _) => Place::Item,
            (Part::Opening, Kind::Name) if self.place == Place::Item => Place::Item,
            (Part::Opening, _) | (Part::Between, Kind::CloseBrace) => Place::Other,
            (Part::Declarations, _) => self.declaration(kind).unwrap_or(Place::Item),
            (Part::Definition, Kind::Name) if self.place == Place::New(Role::Definition) => Place::Other,
            (Part::Definition, _) if kind.ends_value() => Place::AfterDefinition,
            (Part::Definition, _) => Place::Value,
            (Part::Transferable, Kind::Comma) => Place::Party,
            (Part::Transferable, _) => Place::Item,
            // The condition on the terms.
            (Part::Agreement, Kind::OpenParen) if matches!(self.list, Place::Party | Place::Term) => self.code(kind),
            (Part::Agreement, _) => self.agreement(kind),
            (Part::Code, _) | (_, Kind::OpenBrace) => self.code(kind),
            (Part::Between | Part::Callers, Kind::Colon) => {
                (self.part, self.list) = (Part::Signature, Place::Other);
                Place::New(Role::Function)
            }
            (Part::Between | Part::Callers, Kind::State | Kind::Comma | Kind::Tilde | Kind::Joint) => Place::Caller,
            (Part::Between | Part::Callers, _) => Place::Other,
            (Part::Signature, Kind::OpenParams) => self.open(Place::New(Role::Parameter)),
            (Part::Signature, Kind::OpenBracket) => self.open(Place::New(Role::AssetParameter)),
            (Part::Signature, Kind::CloseBracket | Kind::CloseParen) if self.parentheses == 0 => {
                self.open(Place::Other)
            }
            (Part::Signature, Kind::OpenParen) if self.list == Place::Other => self.code(kind),
            (Part::Signature, _) => self.declaration(kind).unwrap_or(Place::Other),
        }
    }

    fn open(&mut self, list: Place) -> Place {
        self.list = list;
        list
    }

    /// None where the declaration can end.
    fn declaration(&mut self, kind: Kind) -> Option<Place> {
        let holds_assets = matches!(self.list, Place::New(Role::Asset | Role::AssetParameter));
        match kind {
            Kind::OpenParen => {
                self.parentheses += 1;
                Some(if holds_assets { Place::New(Role::Token) } else { Place::Other })
            }
            Kind::CloseParen => {
                self.parentheses = self.parentheses.saturating_sub(1);
                None
            }
            _ if self.parentheses > 0 => Some(Place::Other),
            Kind::Comma => Some(self.list),
            Kind::Colon => Some(if holds_assets { Place::AssetKind } else { Place::Type }),
            Kind::Assign => Some(Place::Initial),
            _ => None,
        }
    }

    fn agreement(&mut self, kind: Kind) -> Place {
        match kind {
            Kind::OpenParen if self.list == Place::Other => self.open(Place::New(Role::Party)),
            Kind::OpenParen => self.open(Place::ListedTerm),
            Kind::OpenBrace => self.open(Place::Party),
            Kind::Colon => self.open(Place::Term),
            Kind::Comma => self.list,
            // Only a comma goes on with a line's terms. Any other name starts the next line.
            Kind::Name if self.place == Place::Term => Place::Party,
            Kind::Name if self.place == Place::Party => self.open(Place::Party),
            Kind::Then => Place::State,
            Kind::State => {
                self.part = Part::Between;
                Place::Item
            }
            _ => Place::Other,
        }
    }

    fn code(&mut self, kind: Kind) -> Place {
        self.part = Part::Code;
        let list = std::mem::replace(&mut self.list, Place::Value);
        match kind {
            Kind::OpenBrace => {
                self.braces += 1;
                Place::Statement
            }
            Kind::CloseBrace => {
                self.braces = self.braces.saturating_sub(1);
                self.event = self.event.filter(|&outside| outside < self.braces);
                if self.braces == 0 { Place::Other } else { Place::AfterBlock }
            }
            Kind::Schedule => {
                self.event.get_or_insert(self.braces);
                Place::State
            }
            Kind::Then => Place::Target,
            // A standing deadline lists its states.
            Kind::State if self.braces == 0 && self.place == Place::State => self.open(Place::State),
            Kind::State | Kind::Stay if self.braces == 0 => {
                self.part = Part::Between;
                Place::Item
            }
            Kind::Send => Place::SendTarget,
            Kind::Move => Place::MoveTarget,
            Kind::Comma => list,
            Kind::Name if matches!(self.place, Place::SendTarget | Place::MoveTarget) => {
                self.list = self.place;
                Place::Statement
            }
            Kind::Else => Place::AfterElse,
            Kind::If => Place::Other,
            Kind::State | Kind::Stay | Kind::Semicolon | Kind::Underscore | Kind::Invalid => Place::Statement,
            _ if kind.ends_value() => Place::AfterValue,
            _ => Place::Value,
        }
    }
}
