//! What `deploy` and `propose` both start with: the files read, the analysis shown and the contract compiled.

use std::path::Path;

use stipulac_chain::{Chain, DrawnUp, Error, Outline, Refusal, deal_file};
use stipulac_deal::terms;
use stipulac_solidity::Form;

use super::access::Access;
use crate::failure::Failure;
use crate::report::Reporter;
use crate::{analyze, source};

/// `path` is the deal file to be.
pub fn draw_up(
    file: &Path,
    terms_file: &Path,
    path: &Path,
    form: Form,
    access: &Access,
) -> Result<(DrawnUp, Chain), Failure> {
    let mut reporter = Reporter::default();
    let source = source::load_under(file, &mut reporter, |text| deal_file::revision_for(path, text))?;
    let source = source.ok_or(Failure::REPORTED)?;
    let (text, contract) = (source.text.as_str(), &source.contract);
    let agreed = source::load_terms(terms_file, &mut reporter, |terms| terms::read((contract, text), terms))?;
    let chain = access.connect()?;
    chain.allow(access.mainnet)?;
    let outline = Outline { source: text, contract, agreed: &agreed, form, revision: source.revision, path };
    let checked = outline.check(&chain)?;

    analyze::before_consent(file, (contract, text), &agreed.terms, chain.next_time())?;
    let errors = match checked.draw_up(&chain) {
        Err(Error::Refused(Refusal::HeavyEvents(errors))) => errors,
        Err(Error::Refused(Refusal::Unbuildable(error))) => vec![*error],
        other => return Ok((other?, chain)),
    };
    reporter.report(file, text, &errors)?;
    Err(Failure::REPORTED)
}
