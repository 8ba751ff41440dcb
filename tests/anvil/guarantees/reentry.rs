//! No payout or token hook can enter a step that is under way.

use ethers::abi::{Function, ParamType, StateMutability, Token};
use ethers::prelude::{Address, Bytes};

use super::escrow::Escrow;
use crate::harness::{COIN, Chain, HOUR};

fn sample_call(function: &Function, account: Address) -> Bytes {
    let args = function.inputs.iter().map(|input| match &input.kind {
        ParamType::Address => Token::Address(account),
        ParamType::Uint(_) => Token::Uint(1.into()),
        ParamType::String => Token::String("use-1".into()),
        ParamType::Bytes => Token::Bytes(Vec::new()),
        other => panic!("no sample of {other}"),
    });
    function.encode_input(&args.collect::<Vec<_>>()).unwrap().into()
}

#[tokio::test]
async fn every_function_is_barred_from_every_payout_and_hook() {
    let chain = Chain::start().await;
    let creditor = chain.wallet("RejectingWallet").await.address;
    let wallet = chain.wallet("ReenteringWallet").await;
    let escrow = Escrow::new(&chain, "HookToken", [creditor, wallet.address]).await;
    let Escrow { deal, coin, deeds, funder, .. } = &escrow;
    escrow.hook_payees().await;
    escrow.fill(1).await;
    for payout in ["payEther", "payCoins", "deedToFirst", "payLater"] {
        deal.call(*funder, payout, ()).ok().await;
    }
    escrow.fill(2).await;
    deal.supply(coin, wallet.address, COIN).await;

    let writes =
        |function: &&Function| !matches!(function.state_mutability, StateMutability::View | StateMutability::Pure);
    let functions: Vec<_> = deal.abi().functions().filter(writes).collect();
    assert!(functions.len() >= 18);
    for function in functions {
        wallet.call(*funder, "arm", (deal.address, sample_call(function, *funder))).ok().await;
        // Consent takes no lock, since it is over before any step begins.
        let refusal = if ["agree", "decline"].contains(&&*function.name) { "AnswerNotAwaited" } else { "Reentered" };
        // Each step, after what wait it is made, and how often it hands control to the wallet.
        let steps = [
            (deal.call(*funder, "payEther", ()), 0, 1),
            (deal.call(*funder, "payCoins", ()), 0, 1),
            (deal.call(*funder, "deedToSecond", ()), 0, 1),
            (deal.call(wallet.address, "putCoins", COIN), 0, 1),
            (deal.call(creditor, "withdraw", wallet.address), 0, 1),
            (deal.call(creditor, "withdrawToken", (coin.address, wallet.address)), 0, 1),
            (deal.call(creditor, "withdrawNft", (deeds.address, 1, wallet.address)), 0, 1),
            (deal.call(*funder, "tick", ()), HOUR, 3),
            (deal.call(*funder, "putEther", ()), HOUR, 3),
        ];
        for (index, (step, wait, attempts)) in steps.into_iter().enumerate() {
            let before = chain.snapshot().await;
            chain.wait(wait).await;
            let tried = wallet.logs(&step.ok().await, "Tried");
            let reason = |args: &Vec<Token>| deal.error_name(&args[1].clone().into_fixed_bytes().unwrap());
            let reasons: Vec<_> = tried.iter().map(reason).collect();
            assert_eq!(reasons, [refusal].repeat(attempts), "{} from step {index}", function.signature());
            chain.restore(before).await;
        }
    }
}
