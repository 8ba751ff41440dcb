//! The JSON-RPC client against the faults of public nodes.

use serde_json::{Value, json};
use stipulac_chain::rpc::{Rpc, RpcError};
use stipulac_difftest::anvil::Anvil;

use crate::proxy::{Faults, Proxy};

#[test]
fn a_batch_comes_back_whole_and_in_order_through_limits_and_lost_connections() {
    let node = Anvil::start(&[]).unwrap();
    let proxy = Proxy::start(node.url(), 1, Faults { rate_limit: 0.3, drop: 0.2, ..Faults::public() });
    let rpc = Rpc::new(proxy.url()).unwrap();
    rpc.request::<Value>("anvil_mine", json!([40])).unwrap();

    let numbers: Vec<_> = (0..40).map(|number| json!(format!("{number:#x}"))).collect();
    let requests: Vec<_> = numbers.iter().map(|number| ("eth_getBlockByNumber", json!([number, false]))).collect();
    let blocks = rpc.batch::<Value>(&requests).unwrap();
    assert_eq!(blocks.into_iter().map(|block| block.unwrap()["number"].clone()).collect::<Vec<_>>(), numbers);
    assert!(proxy.counts().faults > 3, "{:?}", proxy.counts());
}

#[test]
fn a_log_range_that_is_too_long_is_not_taken_for_a_rate_limit() {
    let node = Anvil::start(&[]).unwrap();
    let proxy = Proxy::start(node.url(), 1, Faults { log_range: Some(5), ..Faults::default() });
    let rpc = Rpc::new(proxy.url()).unwrap();
    rpc.request::<Value>("anvil_mine", json!([5])).unwrap();

    let logs = |from: &str| rpc.request::<Vec<Value>>("eth_getLogs", json!([{ "fromBlock": from }]));
    assert!(matches!(logs("0x0"), Err(RpcError::Refused { code: -32602, .. })));
    assert!(matches!(logs("0x0"), Err(RpcError::Refused { code: -32005, .. })));
    assert!(logs("0x1").unwrap().is_empty());
    assert_eq!(proxy.counts().of("eth_getLogs"), 3);
}
