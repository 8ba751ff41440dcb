//! A written play reads back as it was, and its expectations hold.

use fastrand::Rng;
use stipulac_interpreter::{Action, Call, Narrator, Play, Setup, scenario};
use stipulac_sema::{Contract, Kind, MAX_DURATION, MAX_STRING_BYTES, MAX_TIME, PartyId, Type, U256, Value};

const SOURCE: &str = "stipula scenario {
    assets o: nft, until: erc20(T, 0)
    fields days: duration, by: string, use: id, start: time, not: bool, s: number
    agreement (wait, expect, refuse, agree, spend, nothing, may, scenario, same, day, m) {
        wait : days, by, use, start, not, s
    } => @now
    _ : true(a: number, b: string, c: time, d: duration, e: id, f: bool) {
        a -> expect  b -> nothing  c -> day  -d -> m  e -> may  f -> wait
    } => @now
    wait, refuse, spend : now[t, h] { t -o o  h -o until  use_once(o, spend) -> spend } => @nothing
    @nothing _ : wait { now + days >> @now { o -o day  until -o m } => @nothing } => @now
}";

fn text(rng: &mut Rng) -> String {
    const AWKWARD: &str = "\"'\\\n\r\t\0\u{7F}\u{85}\u{A0}\u{61C}\u{200F}\u{202E}\u{2028}\u{FEFF}“”/*u{41}n";
    match rng.u8(..20) {
        0 => "\u{1}".repeat(MAX_STRING_BYTES),
        1 => "2030-01-01".to_owned(),
        2 => (0..8).map(|_| rng.char(..)).collect(),
        _ => (0..rng.usize(..8)).filter_map(|_| rng.choice(AWKWARD.chars().collect::<Vec<_>>())).collect(),
    }
}

fn value(ty: Type, rng: &mut Rng) -> Value {
    let among = |least: i128, most: i128, rng: &mut Rng| {
        [least, most, 0, rng.i128(least..=most), rng.i128(least..=most) % 100_000][rng.usize(..5)]
    };
    match ty {
        Type::Number => Value::Number(among(i128::MIN, i128::MAX, rng)),
        Type::Bool => Value::Bool(rng.bool()),
        Type::String => Value::String(text(rng)),
        Type::Time => Value::Time(among(0, MAX_TIME.into(), rng) as i64),
        Type::Duration => Value::Duration(among(0, MAX_DURATION.into(), rng) as i64),
        Type::Id => Value::Id([U256::ZERO, U256::MAX, U256::from_words(rng.u128(..), rng.u128(..))][rng.usize(..3)]),
    }
}

fn play(contract: &Contract, rng: &mut Rng) -> Play {
    let terms = contract.agreement.terms.iter().map(|&term| value(contract[term].ty, rng)).collect();
    let mut setup = Setup { start: rng.i64(0..MAX_TIME), ..Setup::new(contract, terms) };
    for role in 1..contract.parties.len() {
        setup.accounts[role] = setup.accounts[if rng.bool() { role } else { rng.usize(..role) }];
    }
    let mut now = setup.start;
    let mut action = || {
        let party = PartyId(rng.usize(..contract.parties.len()));
        let operation = rng.choice(contract.operation_ids().collect::<Vec<_>>()).unwrap();
        match rng.u8(..8) {
            0 | 1 => {
                now = MAX_TIME.min(now + [0, 59, 3_600, 86_400, rng.i64(0..MAX_TIME / 4)][rng.usize(..5)]);
                Action::WaitUntil(now)
            }
            2 => Action::Spend { party, code: if rng.bool() { "use-1".to_owned() } else { text(rng) } },
            _ => {
                let arguments = contract[operation].params.iter().map(|&ty| value(ty, rng)).collect();
                let content = |&kind: &Kind| match (kind, contract.smallest_unit(kind)) {
                    (Kind::Nft(_), _) => value(Type::Id, rng),
                    (_, unit) => Value::Number(rng.i128(0..) / unit * unit),
                };
                let assets = contract[operation].assets.iter().map(content).collect();
                Action::Call(Call { party, operation, arguments, assets })
            }
        }
    };
    Play { actions: (0..20).map(|_| action()).collect(), setup }
}

#[test]
fn any_play_reads_back_and_passes() {
    let contract = crate::contract(SOURCE);
    for seed in 0..200 {
        let rng = &mut Rng::with_seed(seed);
        let (name, play) = (text(rng), play(&contract, rng));
        let written = stipulac_syntax::decode(scenario::write(&contract, &name, &play).as_bytes()).unwrap();
        let (scenarios, diagnostics) = scenario::read(&contract, &written);
        assert_eq!(diagnostics, [], "{written}");
        let outcome = scenario::run(&Narrator::new(&contract, SOURCE), &scenarios.unwrap()[0]);
        assert_eq!((outcome.failure, outcome.name, outcome.play), (None, name, play), "{written}");
    }
}
