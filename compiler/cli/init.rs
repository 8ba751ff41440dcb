//! `stipulac init`: a new project from one of the examples.

use std::path::PathBuf;

use clap::ValueEnum;
use stipulac_chain::files::Staged;
use stipulac_deal::terms;
use stipulac_solc::Settings;

use crate::failure::Failure;
use crate::output;

#[derive(clap::Args)]
pub struct Args {
    /// The folder, which is created if need be
    #[arg(default_value = ".")]
    dir: PathBuf,
    /// The contract to start from
    #[arg(short, long, value_enum, default_value_t = Example::BikeRental, ignore_case = true)]
    example: Example,
}

#[derive(Clone, Copy, ValueEnum)]
enum Example {
    /// A bet that a data provider decides
    Bet,
    /// A hire against a deposit, with an arbiter
    #[value(alias = "bikerental")]
    BikeRental,
    /// A sale with a capped penalty for late delivery
    #[value(alias = "latesale")]
    LateSale,
    /// The use of an NFT, without its ownership
    #[value(alias = "license")]
    Licence,
    /// A stablecoin loan against a pledge
    Loan,
    /// A loan in equal instalments, with interest to the cent
    Mortgage,
    /// A retainer that the parties can end together
    #[value(alias = "mutualdissent")]
    MutualDissent,
    /// A promissory note that the lender can sell
    Note,
    /// A sale at a distance, with bonds from both sides
    Purchase,
    /// A monthly wage, paid out of a fund
    Salary,
    /// A service paid for by the month
    Subscription,
    /// A supply that the parties can extend or call off together
    Supply,
    /// A home let by the month, against a deposit
    Tenancy,
    /// A payment for a secret, or else a refund
    #[value(alias = "timelock")]
    TimeLock,
}

impl Example {
    /// Its name, its source and its scenarios.
    fn files(self) -> (&'static str, &'static str, &'static str) {
        macro_rules! files {
            ($name:literal) => {
                (
                    $name,
                    include_str!(concat!("../../examples/", $name, ".stipula")),
                    include_str!(concat!("../../examples/", $name, ".scenario")),
                )
            };
        }
        match self {
            Example::Bet => files!("Bet"),
            Example::BikeRental => files!("BikeRental"),
            Example::LateSale => files!("LateSale"),
            Example::Licence => files!("Licence"),
            Example::Loan => files!("Loan"),
            Example::Mortgage => files!("Mortgage"),
            Example::MutualDissent => files!("MutualDissent"),
            Example::Note => files!("Note"),
            Example::Purchase => files!("Purchase"),
            Example::Salary => files!("Salary"),
            Example::Subscription => files!("Subscription"),
            Example::Supply => files!("Supply"),
            Example::Tenancy => files!("Tenancy"),
            Example::TimeLock => files!("TimeLock"),
        }
    }
}

fn foundry_toml() -> String {
    let Settings { via_ir, optimizer, evm_version, metadata } = Settings::default();
    format!(
        "# `forge build` takes what `stipulac build` writes, with the settings that `stipulac deploy` uses.\n\
         [profile.default]\nsrc = \"build\"\nlibs = []\nevm_version = \"{evm_version}\"\nvia_ir = {via_ir}\n\
         optimizer = {}\noptimizer_runs = {}\ncbor_metadata = {}\nbytecode_hash = \"none\"\n\n\
         [profile.default.optimizer_details]\nyul = true\nyulDetails = {{ optimizerSteps = {} }}\n",
        optimizer.enabled, optimizer.runs, metadata.append_cbor, optimizer.details["yulDetails"]["optimizerSteps"],
    )
}

pub fn run(args: &Args) -> Result<(), Failure> {
    let (name, source, scenarios) = args.example.files();
    let contract = stipulac_sema::check(&source.replace("\r\n", "\n")).contract.expect("the examples have no errors");
    let mut files = vec![
        (format!("{name}.stipula"), source.to_owned()),
        (format!("{name}.scenario"), scenarios.to_owned()),
        ("terms.toml".into(), terms::template(&contract)),
        ("foundry.toml".into(), foundry_toml()),
    ];
    let exists = |file: &str| args.dir.join(file).symlink_metadata().is_ok();
    if let Some((taken, _)) = files.iter().find(|(file, _)| exists(file)) {
        let path = args.dir.join(taken);
        return Err(Failure::input(format!("{} exists, so nothing was written. Name a new folder", path.display())));
    }
    files.extend(
        (!exists(".gitignore"))
            .then(|| (".gitignore".into(), "/build\n/cache\n/out\n/node_modules\n.keeper-*\n".into())),
    );

    let staged = files.iter().map(|(file, text)| Staged::new(&args.dir.join(file), text.as_bytes()));
    for (staged, (file, _)) in staged.collect::<Result<Vec<_>, _>>()?.into_iter().zip(&files) {
        staged.commit_new()?;
        output::print(&format!("{}\n", args.dir.join(file).display()))?;
    }
    output::status(format_args!(
        "\nEdit {name}.stipula. Then, in that folder:\n\n  \
         stipulac open {name}.stipula       # read it, try it and sign it in the browser\n  \
         stipulac check {name}.stipula\n  \
         stipulac test {name}.stipula       # needs solc: `npm install solc`, or add --on interpreter\n  \
         stipulac analyze {name}.stipula\n  \
         stipulac explain {name}.stipula\n\n\
         To deploy it from the command line, fill in terms.toml and see `stipulac deploy --help`."
    ));
    Ok(())
}
