//! Checks a deal against its chain, trusting neither the file nor whoever deployed it.

use alloy::primitives::{Address, B256, Bytes, U256, hex, keccak256};
use alloy::sol_types::SolCall;
use serde_json::json;
use stipulac_deal::binding::{Agreed, IAgreement, IToken};
use stipulac_deal::{Deployment, terms};
use stipulac_sema::Contract;
use stipulac_solc::{Built, Settings, Solc};
use stipulac_solidity::Emitted;

use super::Agreement;
use super::chain::{Chain, Sent};
use super::offer::factory_address;
use crate::{Error, Refusal, Result, Transaction};

/// What this machine makes of a deal's source.
pub struct Rebuilt {
    pub built: Built,
    /// The constructor's arguments.
    pub arguments: Vec<u8>,
    source_hash: B256,
}

/// An agreement that is on its chain what its file says. Only such a one can be consented to.
pub struct Verified<'a> {
    agreement: &'a Agreement,
    rebuilt: Rebuilt,
}

impl<'a> Verified<'a> {
    pub fn agreement(&self) -> &'a Agreement {
        self.agreement
    }

    pub fn rebuilt(&self) -> &Rebuilt {
        &self.rebuilt
    }
}

fn refuse<T>(cause: impl std::fmt::Display) -> Result<T> {
    Err(Error::Untrusted(cause.to_string()))
}

/// Without the comments that name the release, which do not reach the bytecode.
fn code_lines(solidity: &str) -> impl Iterator<Item = &str> {
    solidity.lines().filter(|line| !line.starts_with("// "))
}

impl Agreement {
    /// The Solidity of the deal's source, which must be the one in the file.
    fn emit(&self) -> Result<Emitted> {
        let deal = &self.deal;
        let Ok(emitted) = self.revision.emit(&self.contract, &deal.source, deal.form()) else {
            return refuse("its source does not build");
        };
        if !code_lines(&emitted.solidity).eq(code_lines(&deal.solidity))
            || emitted.interface != deal.interface
            || emitted.name != deal.contract
        {
            return refuse("the Solidity in the file is not what its source compiles to");
        }
        // Other settings could be chosen to provoke a fault in solc.
        if deal.compiler.settings != Settings::of(self.revision) {
            return refuse("it was compiled with other settings than stipulac's");
        }
        Ok(emitted)
    }

    /// Compiles the source with the deal's version of solc, which must be installed.
    pub fn rebuild(&self) -> Result<Rebuilt> {
        let solc = Solc::find_version(&self.deal.compiler.solc)?.cached();
        let built = solc.build(&[&self.emit()?])?.remove(0);
        if built.contract.abi != self.deal.abi {
            return refuse("the ABI in the file is not what its source compiles to");
        }
        let arguments =
            if built.factory.is_some() { Vec::new() } else { self.binding()?.constructor_arguments(&self.agreed) };
        Ok(Rebuilt { built, arguments, source_hash: keccak256(&self.deal.source) })
    }

    /// What can be checked without solc: that the file agrees with itself, and with the contract at its address.
    pub fn check(&self, chain: &Chain) -> Result<Bytes> {
        let deal = &self.deal;
        self.deployment()?;
        chain.require_id(deal.chain_id, "the deal is on")?;
        self.emit()?;
        let code = chain.code(deal.address)?;
        if code.is_empty() {
            return refuse(format_args!("there is no contract at {}", deal.address));
        }
        if keccak256(&code) != self.code_hash()? {
            return refuse(format_args!("the code at {} is not the deal's", deal.address));
        }
        match self.differing_term(chain)? {
            Some(name) => refuse(format_args!("`{name}` is not the same in the file and on the chain")),
            None => Ok(code),
        }
    }

    /// What anything that acts on the contract, or reads its history, starts with.
    pub fn require_running(&self, chain: &Chain) -> Result<()> {
        if self.is_only_proposed() { Err(Refusal::OnlyProposed.into()) } else { self.check(chain).map(drop) }
    }

    /// Whether the contract at the deal's address may be this agreement, and not another that got there first.
    pub fn may_be_there(&self, chain: &Chain, rebuilt: &Rebuilt) -> Result<bool> {
        Ok(rebuilt.is_code(&chain.code(self.deal.address)?) && self.differing_term(chain)?.is_none())
    }

    fn differing_term(&self, chain: &Chain) -> Result<Option<&str>> {
        let question = Transaction::call(Address::ZERO, self.deal.address, IAgreement::termsCall {}.abi_encode());
        let binding = self.binding()?;
        let real = binding.terms(&chain.call_at(&question, None)?.unwrap_or_default())?;
        Ok(self.first_difference(&real, |index| !binding.is_assigned(self.contract.agreement.terms[index])))
    }

    fn first_difference(&self, real: &Agreed, is_fixed: impl Fn(usize) -> bool) -> Option<&str> {
        let (contract, ours) = (&self.contract, &self.agreed);
        let party =
            contract.party_ids().find(|id| real.parties[id.0] != ours.parties[id.0]).map(|id| &contract[id].name);
        let token = contract.token_ids().find(|id| real.tokens[id.0] != ours.tokens[id.0]).map(|id| &contract[id].name);
        let term = (0..ours.terms.len()).find(|&index| is_fixed(index) && real.terms[index] != ours.terms[index]);
        party
            .or(token)
            .or(term.map(|index| &contract[contract.agreement.terms[index]].name))
            .map(|name| name.text.as_str())
    }

    /// A clone's address commits to its factory's code and to all that was signed, so it can be checked before it exists.
    fn verify_clone(&self, chain: &Chain, built: &Built) -> Result<()> {
        chain.require_id(self.deal.chain_id, "the deal is on")?;
        if self.offer()?.factory != factory_address(built) {
            return refuse("its factory is not the one that its source compiles to");
        }
        if self.proposal(built)?.address(&self.binding()?)? != self.deal.address {
            return refuse("its address does not follow from its source, parties, terms, salt and expiry");
        }
        let Some(deployment) = self.deal.deployed else {
            // This copy would never find the creation, and its holder could not take part.
            if self.offer()?.first_block > chain.block("latest")?.number.unwrap_or_default().to::<u64>() {
                return refuse("its `firstBlock` is yet to come");
            }
            self.check_parties(chain)?;
            return chain.check_tokens(&self.contract, &self.agreed);
        };
        self.check(chain)?;
        let block = self.first_block(chain)?;
        match self.creation_between(chain, block, block)? {
            Some(real) if real == (Deployment { block, ..deployment }) => Ok(()),
            _ => refuse("the creation that it names is not the agreement's. With `\"deployed\": null` it is looked up"),
        }
    }

    pub fn verify(&self, chain: &Chain) -> Result<Verified<'_>> {
        let rebuilt = self.rebuild()?;
        match rebuilt.built.factory {
            Some(_) => self.verify_clone(chain, &rebuilt.built)?,
            None => self.verify_alone(chain, &rebuilt)?,
        }
        Ok(Verified { agreement: self, rebuilt })
    }

    /// For a contract of its own that is not deployed yet: all that [`crate::Outline::check`] and a rebuild can show.
    pub fn verify_undeployed(&self, chain: &Chain) -> Result<Rebuilt> {
        chain.require_id(self.deal.chain_id, "the deal is on")?;
        if let Some(cause) = terms::refusal(&self.contract, &self.deal.source, &self.agreed.terms) {
            return Err(Refusal::BrokenCondition(cause).into());
        }
        chain.check_tokens(&self.contract, &self.agreed)?;
        self.check_parties(chain)?;
        self.rebuild()
    }

    /// The code alone would prove too little: another constructor could leave the same code over other storage.
    fn verify_alone(&self, chain: &Chain, rebuilt: &Rebuilt) -> Result<()> {
        let code = self.check(chain)?;
        let sent = creation(chain, self.deployment()?)?;
        if sent.to.is_some() || sent.from.create(sent.nonce.to()) != self.deal.address {
            return refuse("the transaction that it names did not create the contract");
        }
        if sent.input != rebuilt.creation() {
            return refuse("the contract was created from other code, source or terms than the deal's");
        }
        if rebuilt.is_code(&code) { Ok(()) } else { refuse("the code on the chain is not what its source compiles to") }
    }
}

/// Nodes forget the hashes of old transactions sooner than their blocks.
fn creation(chain: &Chain, deployment: Deployment) -> Result<Sent> {
    match chain.sent_in(deployment.block)?.into_iter().find(|sent| sent.hash == deployment.transaction) {
        Some(sent) => Ok(sent),
        None => chain.sent(deployment.transaction)?.map_or_else(
            || refuse("the node does not know the transaction that is said to have created the contract"),
            Ok,
        ),
    }
}

impl Rebuilt {
    /// The input of the transaction that creates the contract.
    pub fn creation(&self) -> Vec<u8> {
        [self.built.contract.creation_code.as_slice(), &self.tail()].concat()
    }

    /// The source's hash binds the deal to what the parties read and the code lacks, such as comments. Where the code
    /// does not have the hash, it follows the arguments, and the constructor ignores it.
    fn tail(&self) -> Vec<u8> {
        match self.built.factory.is_some() || self.built.emitted.revision.embeds_source_hash() {
            true => self.arguments.clone(),
            false => [&self.arguments, self.source_hash.as_slice()].concat(),
        }
    }

    /// Whether this is the deployed code, whatever its immutables are.
    fn is_code(&self, code: &[u8]) -> bool {
        let mut code = code.to_vec();
        for range in self.built.contract.immutables.values().flatten() {
            code.get_mut(range.start..range.start + range.length).unwrap_or_default().fill(0);
        }
        code == self.built.contract.runtime_code
    }

    /// What Etherscan and Sourcify take: solc's standard JSON input, and the constructor's arguments in hexadecimal.
    pub fn export(&self) -> (String, String) {
        let sources = json!({ self.built.emitted.file_name(): { "content": self.built.emitted.solidity } });
        let mut input = json!({ "language": "Solidity", "sources": sources, "settings": Settings::of(self.built.emitted.revision) });
        input["settings"]["outputSelection"] =
            json!({ "*": { "*": ["abi", "evm.bytecode", "evm.deployedBytecode", "metadata"] } });
        (format!("{input:#}\n"), hex::encode(self.tail()) + "\n")
    }
}

impl Chain {
    /// Refuses a token that the contract's constructor would, with the reason.
    pub fn check_tokens(&self, contract: &Contract, agreed: &Agreed) -> Result<()> {
        for (token, &address) in contract.tokens.iter().zip(&agreed.tokens) {
            let problem = match (token.decimals, self.ask(address, &IToken::decimalsCall {})?) {
                _ if !self.is_contract(address)? => format!("there is no contract there on {}", self.name()),
                (Some(_), None) => "it does not answer decimals(), so it is no ERC-20".into(),
                (Some(ours), Some(real)) if real != U256::from(ours) => {
                    format!("it has {real} decimals, but the source says {ours}")
                }
                (None, Some(real)) if !real.is_zero() => format!("it has {real} decimals, so it is no NFT contract"),
                _ => continue,
            };
            return Err(Refusal::BadToken { token: token.name.text.clone(), address, problem }.into());
        }
        Ok(())
    }
}
