use ethers::prelude::Address;

use crate::harness::{Chain, DAY, Deal, ETH, START};

const STAKE: i128 = 3 * ETH;

async fn backed() -> (Deal, [Address; 3]) {
    let chain = Chain::start().await;
    let parties @ [backer, _, _] = chain.accounts();
    let deal = Deal::agreed(&chain, "Bet", &parties, (STAKE, "home".to_owned(), START + DAY)).await;
    deal.call(backer, "back", ()).value(STAKE).ok().await;
    deal.expect("Backed", [-STAKE, 0, 0]).await;
    (deal, parties)
}

async fn matched() -> (Deal, [Address; 3]) {
    let (deal, parties @ [_, layer, _]) = backed().await;
    deal.call(layer, "lay", ()).value(STAKE).ok().await;
    deal.expect("Matched", [-STAKE, -STAKE, 0]).await;
    (deal, parties)
}

#[tokio::test]
async fn the_report_pays_the_winner() {
    for (result, gain) in [("home", STAKE), ("away", -STAKE)] {
        let (deal, [backer, layer, provider]) = matched().await;
        deal.call(provider, "report", result.to_owned()).refused("PreconditionFalse").await;
        deal.chain.wait(DAY).await;
        deal.call(backer, "report", result.to_owned()).refused("WrongCaller").await;
        let reported = deal.call(provider, "report", result.to_owned()).ok().await;
        assert_eq!(deal.strings(&reported), [(backer, result.into()), (layer, result.into())]);
        deal.expect("Settled", [gain, -gain, 0]).await;
    }
}

#[tokio::test]
async fn an_unmatched_stake_goes_back() {
    let (deal, [_, layer, _]) = backed().await;
    deal.reach_deadline(DAY).await;
    deal.call(layer, "lay", ()).value(STAKE).refused("WrongState").await;
    deal.expect("Void", [0, 0, 0]).await;
}

#[tokio::test]
async fn is_void_without_a_report() {
    let (deal, _) = matched().await;
    deal.reach_deadline(3 * DAY).await;
    deal.expect("Void", [0, 0, 0]).await;
}
