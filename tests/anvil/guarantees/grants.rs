//! A usage grant holds for its users, and only while the NFT stays.

use ethers::prelude::Address;

use super::escrow::Escrow;
use crate::harness::{Chain, HOUR};

/// "use-1" is for the first payee, and "use-2" for any party, once.
async fn granted() -> (Escrow, [Address; 3]) {
    let chain = Chain::start().await;
    let parties @ [funder, first, second] = chain.accounts();
    let escrow = Escrow::new(&chain, "Token", [first, second]).await;
    escrow.deal.call(funder, "grant", ()).refused("Overdraft").await;
    escrow.fill(0).await;
    let receipt = escrow.deal.call(funder, "grant", ()).ok().await;
    assert_eq!(escrow.deal.strings(&receipt), [(first, "use-1".into()), (second, "use-2".into())]);
    (escrow, parties)
}

#[tokio::test]
async fn a_code_works_for_its_users_and_as_often_as_granted() {
    let (Escrow { deal, .. }, [funder, first, second]) = granted().await;
    let stranger = deal.chain.stranger();
    for (code, account, allowed) in [
        ("use-1", second, false),
        ("use-1", first, true),
        ("use-1", first, true),
        ("use-2", stranger, false),
        ("use-2", funder, true),
        ("use-2", second, false),
        ("use-3", first, false),
    ] {
        assert_eq!(deal.may_use(code, account).await, allowed, "{code}");
        let refusal = deal.call(account, "spend", code.to_owned()).send().await.err();
        assert_eq!(refusal.as_deref(), (!allowed).then_some("NotGranted"), "{code}");
    }
}

#[tokio::test]
async fn a_grant_ends_on_time_without_a_keeper_and_stays_ended() {
    let (Escrow { deal, deeds, .. }, [funder, first, second]) = granted().await;
    deal.call(funder, "payLater", ()).ok().await;
    deal.chain.wait(HOUR - 1).await;
    assert!(deal.may_use("use-1", first).await);
    deal.chain.wait(1).await;
    assert!(!deal.may_use("use-1", first).await);

    deal.tick().await;
    deeds.call(second, "approve", (deal.address, 0)).ok().await;
    deal.call(second, "putDeed", 0).ok().await;
    deal.call(funder, "grant", ()).ok().await;
    assert_eq!([deal.may_use("use-1", first).await, deal.may_use("use-3", first).await], [false, true]);
}
