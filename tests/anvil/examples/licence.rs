use ethers::prelude::Address;

use crate::harness::{Chain, Contract, DAY, Deal, ETH};

const PRICE: i128 = 2 * ETH;
const WORK: i128 = 7;

async fn offered() -> (Deal, Contract, [Address; 2]) {
    let chain = Chain::start().await;
    let parties @ [licensor, _] = chain.accounts();
    let works = chain.mock("Nft", ()).await;
    let deal = Deal::agreed(&chain, "Licence", &parties, (works.address, PRICE, 14 * DAY, 365 * DAY)).await;
    deal.supply(&works, licensor, WORK).await;
    deal.call(licensor, "offer", WORK).ok().await;
    assert_eq!(works.address_at("ownerOf", WORK).await, deal.address);
    (deal, works, parties)
}

async fn on_trial() -> (Deal, Contract, [Address; 2]) {
    let (deal, works, parties @ [_, licensee]) = offered().await;
    let bought = deal.call(licensee, "buy", ()).value(PRICE).ok().await;
    assert_eq!(deal.strings(&bought), [(licensee, "use-1".into())]);
    deal.expect("Trial", [0, -PRICE]).await;
    (deal, works, parties)
}

#[tokio::test]
async fn a_previewed_offer_expires() {
    let (deal, works, [licensor, licensee]) = offered().await;
    deal.call(licensee, "preview", ()).ok().await;
    deal.call(licensee, "preview", ()).refused("PreconditionFalse").await;
    deal.call(licensee, "spend", "use-1".to_owned()).ok().await;
    deal.call(licensee, "spend", "use-1".to_owned()).refused("NotGranted").await;
    deal.reach_deadline(30 * DAY).await;
    deal.expect("Ended", [0, 0]).await;
    assert_eq!(works.address_at("ownerOf", WORK).await, licensor);
}

#[tokio::test]
async fn runs_its_term() {
    let (deal, works, [licensor, licensee]) = on_trial().await;
    deal.reach_deadline(14 * DAY).await;
    deal.expect("Licensed", [PRICE, -PRICE]).await;
    deal.call(licensee, "cancel", ()).refused("WrongState").await;
    assert!(deal.may_use("use-1", licensee).await);
    deal.reach_deadline(365 * DAY).await;
    deal.expect("Ended", [PRICE, -PRICE]).await;
    assert!(!deal.may_use("use-1", licensee).await);
    assert_eq!(works.address_at("ownerOf", WORK).await, licensor);
}

#[tokio::test]
async fn is_cancelled_in_the_last_second_of_the_trial() {
    let (deal, works, [licensor, licensee]) = on_trial().await;
    deal.chain.wait(14 * DAY - 1).await;
    deal.call(licensee, "cancel", ()).ok().await;
    deal.expect("Ended", [0, 0]).await;
    assert!(!deal.may_use("use-1", licensee).await);
    assert_eq!(works.address_at("ownerOf", WORK).await, licensor);
}
