//! The bound behind `heavy-event` is true: the heaviest events that it lets through can run.

use stipulac_chain::{Address, MAX_GAS, Transaction, U256, keccak256};
use stipulac_difftest::{Hardfork, Node};
use stipulac_sema::MAX_STRING_BYTES;
use stipulac_solidity::{Revision, heavy_events};

use crate::check;
use crate::stage::{Compiled, DAY, GIVER, START, Stage, call, compile, number, word};

const BLOCK_LIMIT: u64 = 60_000_000;
const ONE: u128 = 10u128.pow(18);

/// What an event does.
#[derive(Clone, Copy, Debug, Default)]
struct Load {
    /// Empty fields that get a copy of the longest text.
    copies: usize,
    /// Fields with the longest text, each of which is read and sent.
    letters: usize,
    /// Parties who get ether and a token. The first gets an NFT too.
    payees: usize,
    /// Whether it fails once its copies are made, and so has to undo them.
    fails: bool,
}

fn each(count: usize, item: impl Fn(usize) -> String) -> String {
    (1..=count).map(item).collect()
}

impl Load {
    /// The heaviest of a series that is not refused.
    fn most(series: impl Fn(usize) -> Load) -> Load {
        let is_heavy = |n: &usize| !heavy_events(&check(&series(*n).source(0)), None, Revision::LATEST).is_empty();
        series((2..64).find(is_heavy).expect("the series grows too heavy") - 1)
    }

    fn source(self, number: usize) -> String {
        let fields = each(self.copies, |n| format!(", copy{n}: string"))
            + &each(self.letters, |n| format!(", letter{n} = \"\""));
        let parties = each(self.payees, |n| format!(", P{n}"));
        let filing = each(self.letters, |n| format!("if (which == {n}) {{ text -> letter{n} }} "));
        let body = [
            each(self.copies, |n| format!("note -> copy{n} ")),
            each(self.letters, |n| format!("letter{n} -> Giver ")),
            each(self.payees, |n| format!("1 -o coins, P{n}  1 -o cash, P{n} ")),
            each(self.payees.min(1), |n| format!("work -o P{n} ")),
            each(self.fails.into(), |_| "1000 -o coins, Giver".into()),
        ];
        format!(
            "stipula Load{number} {{
                assets coins, cash: erc20(USD, 6), work: nft(Works)
                fields note = \"\"{fields}
                agreement (Giver{parties}) {{}} => @Open
                @Open Giver: file(which: number, text: string) {{ if (which == 0) {{ text -> note }} {filing} }} => @Open
                @Open Giver: put()[a, b, c] {{
                    a -o coins  b -o cash  c -o work
                    now + 1 day >> @Held {{ {} }} => @Done
                }} => @Held
            }}",
            body.concat()
        )
    }

    fn payees(self) -> Vec<Address> {
        (1..=self.payees).map(|n| Address::from_word(keccak256(format!("payee {n}")))).collect()
    }

    /// Every text is as long as can be, every payee burns all the gas that it gets, and the event is due.
    fn stage_the_worst(self, compiled: &Compiled, hardfork: Hardfork) -> Stage {
        let mut stage = Stage::new(hardfork, compiled, &self.payees(), ["HookToken", "Nft"]);
        for which in 0..=self.letters as u128 {
            let mut words = vec![number(which * ONE), number(64), U256::from(MAX_STRING_BYTES)];
            words.resize(3 + MAX_STRING_BYTES / 32, U256::from_be_bytes([b'x'; 32]));
            stage.give(stage.deal, "file(int128,string)", &words);
        }
        stage.mint_work("mint(address,uint256)", number(7));
        let put = call(GIVER, stage.deal, "put(uint256,uint256)", &[number(100_000_000), number(7)]);
        stage.must(&Transaction { value: number(100 * ONE), ..put });
        for payee in self.payees() {
            stage.disguise(payee, "GasBurningWallet");
            stage.give(stage.usd, "register(address)", &[word(payee)]);
        }
        stage.evm.set_time(START + DAY).unwrap();
        stage
    }

    fn assert_runs(self, compiled: &Compiled, hardfork: Hardfork) -> u64 {
        let mut stage = self.stage_the_worst(compiled, hardfork);
        let limit = match hardfork {
            Hardfork::Osaka => MAX_GAS,
            Hardfork::Amsterdam => BLOCK_LIMIT,
        };
        let outcome = stage.send_with(limit, &stage.step("tick()"));
        let receipt = outcome.unwrap_or_else(|data| panic!("{self:?} is locked under {hardfork}: {data}"));
        let failure = keccak256("EventFailed(uint256,uint8,uint256)");
        assert_eq!(receipt.logs.iter().any(|log| log.topics().first() == Some(&failure)), self.fails);
        assert_eq!(stage.view(stage.deal, "nextDeadline()", &[]), U256::MAX);
        for payee in self.payees() {
            assert_eq!(stage.view(stage.deal, "owed(address)", &[word(payee)]), number(ONE));
            assert_eq!(stage.cash_owed(payee), number(1_000_000));
        }
        println!("{self:?} uses {} of {limit} under {hardfork}", receipt.gas);
        receipt.gas
    }
}

#[test]
fn the_worst_case_of_an_event_just_under_the_bound_runs_under_both_forks() {
    let copies = Load::most(|copies| Load { copies, ..Load::default() }).copies;
    let loads = [
        Load::most(|payees| Load { payees, ..Load::default() }),
        Load::most(|payees| Load { copies, payees, ..Load::default() }),
        Load::most(|letters| Load { letters, ..Load::default() }),
        Load::most(|letters| Load { copies, letters, fails: true, ..Load::default() }),
    ];
    let sources: Vec<String> = loads.iter().enumerate().map(|(number, load)| load.source(number)).collect();
    let compiled = compile(&sources.iter().map(String::as_str).collect::<Vec<_>>(), Revision::LATEST);
    for (load, compiled) in loads.into_iter().zip(&compiled) {
        let used = Hardfork::ALL.map(|hardfork| load.assert_runs(compiled, hardfork));
        assert!(used.iter().any(|&gas| gas > MAX_GAS / 2), "the bound refuses far too much: {load:?} uses {used:?}");
    }
}
