//! `stipulac open`: the page for a contract or a deal.

use std::path::PathBuf;

use stipulac_chain::rpc::Rpc;
use stipulac_chain::{Error, deal_file, files};
use stipulac_web::{Node, Server, Site};

use crate::deal::access::NodeArgs;
use crate::failure::Failure;
use crate::report::Reporter;
use crate::{STACK_BYTES, explain, output};

#[derive(clap::Args)]
pub struct Args {
    /// The contract, or a deal file
    file: PathBuf,
    /// The port on 127.0.0.1 [default: any that is free]
    #[arg(long, value_name = "N")]
    port: Option<u16>,
    /// Only print the page's address
    #[arg(long)]
    no_browser: bool,
    #[command(flatten)]
    node: NodeArgs,
    /// Allow a chain that is not known as a test network
    #[arg(long)]
    mainnet: bool,
}

pub fn run(args: &Args) -> Result<(), Failure> {
    // The node is not asked yet, since a contract can be read and tried without one.
    Rpc::new(args.node.url()).map_err(Error::from)?;
    let node = Node::new(args.node.url(), args.node.chain_id, args.mainnet);
    if args.file.exists() && !args.file.is_file() && !args.file.is_dir() {
        return Err(Failure::input("the page follows its file, so that must be a regular one"));
    }
    let site = if explain::is_deal(&args.file) {
        deal_file::open(&args.file)?;
        Site::for_deal(&args.file, node)
    } else if let Err(error) = files::read_bytes(&args.file) {
        return Reporter::default().report(&args.file, "", &[*error]).and(Err(Failure::REPORTED));
    } else {
        Site::for_contract(&args.file, node)
    };

    let port = args.port.unwrap_or(0);
    let server = Server::bind(site, port).map_err(|cause| {
        Failure::usage(format!("cannot listen on port {port} of 127.0.0.1: {cause}. Choose another with --port"))
    })?;
    output::print(&format!("{}\n", server.address()))?;
    output::status("The page works for as long as this command runs. Ctrl-C ends it.");
    if !args.no_browser && open::that_detached(server.address()).is_err() {
        output::status("No browser could be started. Copy the address above into one.");
    }
    server.run(STACK_BYTES).map_err(|cause| Failure::input(format!("the page's server has stopped: {cause}")))
}
