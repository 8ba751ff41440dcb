// Serves a Hardhat network on a free loopback port, under the rules of the fork that the argument names.
// It goes through Hardhat's library, since the command line would fetch news and report usage.
import { createHardhatRuntimeEnvironment } from "hardhat/hre";

const hardfork = process.argv[2];
// Under Amsterdam, the cap of 2^24 no longer bounds a transaction's whole gas.
const cap = hardfork === "amsterdam" ? { transactionGasCap: false } : {};
const hardhat = await createHardhatRuntimeEnvironment({
  networks: { local: { type: "edr-simulated", chainType: "l1", hardfork, ...cap } },
});
const server = await hardhat.network.createServer("local", "127.0.0.1", 0);
const { address, port } = await server.listen();
console.log(`http://${address}:${port}`);

// Standard input closes when the test's process ends, however it ends.
process.stdin.on("close", () => process.exit()).resume();
